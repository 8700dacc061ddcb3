#ifndef DOOR_H
#define DOOR_H

#include <stdbool.h>
#include <stdint.h>

/* A door with an electric lock. */
struct door {
    bool is_open;
    const char *name;
    bool is_locked;
    uint32_t times_opened;
    uint16_t floor;
};

struct door *door_create(const char *name, uint16_t floor);
void door_destroy(struct door *door);

void door_unlock(struct door *door);
bool door_open(struct door *door);
void door_describe(const struct door *door);

#endif
