/* A finger that works contacts from outside, past the broker and the loop. Each byte on the
 * standard input is a key, counted from 0, with FINGER_DOWN added to close its contact. */
#pragma once

#include <stdbool.h>

#define FINGER_DOWN 0x80U

/* Calls `work` on a thread of its own. */
void finger_start(void (*work)(unsigned key, bool down));
