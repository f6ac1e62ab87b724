/* All that the page shows, as the routes and the viewers share it. */
#pragma once

#include "wall/wall.h"
#include "web/journal.h"
#include "web/settings.h"

struct shown_wall {
    struct web_settings settings;
    struct web_calls calls;
    struct wall *wall;
    unsigned keys;
    bool *held; /* one for each key */
    struct journal *journal;
    json_int_t held_terminal_key; /* from 1, or 0 */
    bool is_loopback_only;
};
