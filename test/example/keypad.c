#include "keypad.h"

void keypad_init(struct keypad *keypad, uint16_t code)
{
    *keypad = (struct keypad){.beeps = 1, .brightness = 4, .timeout_ms = 5000, .code = code};
}

bool keypad_enter(struct keypad *keypad, uint16_t code)
{
    if (code == keypad->code)
        return true;
    keypad->failed_attempts++;
    return false;
}
