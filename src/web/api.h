/* What the page may ask. A PLACE is `"page": "main", "key": "3"`.
 *
 *   GET  /api/wall      the whole wall, as in shown_wall.h
 *   GET  /api/events    the stream in viewers.h
 *   POST /api/content   {PLACE}: the key's content
 *   POST /api/icons     {"query": "lamp"}: as in icon_search.h
 *   POST /api/preview   {PLACE, "payload": TEXT, "age_ms": 0}: as in preview.h, and any "error"
 *
 * These need control of the wall:
 *
 *   POST /api/unlock    {}: only tries the token
 *   POST /api/switch    {"viewer": ID, "key": 1, "down": true}
 *   POST /api/page      {"page": "lights"}
 *   POST /api/apply     {PLACE, "payload": TEXT}: any "error"
 *
 * This needs control of the terminal:
 *
 *   POST /api/terminal/switch   as /api/switch
 *
 * These need the right to set up keys, and may answer with an "error":
 *
 *   POST /api/devices   {"query": "lamp", "all": false}: "devices" and "has_more"
 *   POST /api/draft     {PLACE, "settings": {NAME: TEXT}, "age_ms": 0}: a preview, the message last
 *                       "heard" on "follow", its "value", what gestures would send as "sends", and
 *                       the settings that a device has "supplied"
 *   POST /api/keys      {PLACE}: its "settings", the page's first "free_key", and
 *                       all that was made here as "config"
 *   POST /api/keys/change, with one of:
 *       {"action": "put", PLACE, "settings": {}}; without settings, the config's come back
 *       {"action": "swap", PLACE, "with": {PLACE}}
 *       {"action": "add page", "page": NAME}, and likewise "remove page"
 *       {"action": "undo"}
 */
#pragma once

#include "base/worker.h"
#include "web/budget.h"
#include "web/shown_wall.h"
#include "web/viewers.h"

struct api {
    const struct shown_wall *shown;
    struct viewers *viewers;
    struct budget *budget;
    struct worker *worker;
    struct worker *preview_worker; /* anyone may ask for previews, so no message waits for one */
};

enum api_control {
    CONTROLS_NOTHING,
    CONTROLS_WALL,
    CONTROLS_TERMINAL,
    CONTROLS_SETUP,
};

struct api_route {
    const char *path;

    /* `body` is NULL for a GET. */
    void (*answer)(const struct api *api, struct evhttp_request *request, json_t *body);

    enum evhttp_cmd_type method;
    enum api_control control;
    bool is_costly;
};

/* NULL if there is none. */
const struct api_route *api_route_at(const char *path);

/* Answers, or refuses a request that lacks the right or comes too soon. */
void api_answer(const struct api *api, const struct api_route *route,
                struct evhttp_request *request);
