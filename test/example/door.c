#include "door.h"

#include <stdio.h>
#include <stdlib.h>

struct door *door_create(const char *name, uint16_t floor)
{
    struct door *door = calloc(1, sizeof *door);
    if (door == NULL)
        return NULL;
    door->name = name;
    door->floor = floor;
    door->is_locked = true;
    return door;
}

void door_destroy(struct door *door)
{
    free(door);
}

void door_unlock(struct door *door)
{
    door->is_locked = false;
}

bool door_open(struct door *door)
{
    if (door->is_locked)
        return false;
    door->is_open = true;
    door->times_opened++;
    return true;
}

void door_describe(const struct door *door)
{
    printf("%s door, floor %u: %s\n", door->name, (unsigned)door->floor, door->is_open ? "open" : "closed");
}
