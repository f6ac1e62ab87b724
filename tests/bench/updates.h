/* Messages for a wall, encoded beforehand so that sending them costs the stopwatch nothing. Each
 * has the next icon of the font, and as its text a number that no other has. */
#pragma once

#include <stddef.h>

enum channel {
    TO_SET,    /* BASE/key/N/set */
    TO_DEVICE, /* BASE-device/N, which the key follows */
};

struct updates {
    char *packets;
    size_t *starts;                          /* of each packet, and then their end */
    char last_text[sizeof "\"4294967295\""]; /* in its quotes */
};

/* They go to the keys in turn; update n is for key n % keys + 1. */
struct updates updates_make(enum channel channel, const char *base, unsigned keys, unsigned first,
                            unsigned count);
void updates_free(struct updates *updates);
