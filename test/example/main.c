#include <stdio.h>

#include "door.h"
#include "keypad.h"

int main(void)
{
    struct door *front = door_create("Front", 1);
    if (front == NULL)
        return 1;

    struct keypad keypad;
    keypad_init(&keypad, 2468);
    keypad.beeps = 0;

    if (keypad_enter(&keypad, 1234) || keypad_enter(&keypad, 2468))
        door_unlock(front);
    door_open(front);

    door_describe(front);
    printf("Failed attempts: %d\n", keypad.failed_attempts);
    door_destroy(front);
    return 0;
}
