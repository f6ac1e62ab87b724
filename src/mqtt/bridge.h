/* The wall as an MQTT device: messages become commands, and states and gestures become messages. */
#pragma once

#include "base/worker.h"
#include "mqtt/client.h"
#include "mqtt/replays.h"
#include "terminal/terminal.h"
#include "wall/commands.h"

struct bridge;

/* A home automation system that the wall is announced to, over the bridge's connection. */
struct bridge_discovery {
    void *context;
    const char *filter;       /* a further subscription, or NULL */
    const char *status_topic; /* where it says online and offline */
    bool has_lights;          /* it publishes key/N/light */
    bool has_pictures;        /* it publishes key/N/picture */

    /* At each connect, and when the wall has new pages. */
    void (*announce)(void *context, struct mqtt_client *client, bool may_have_lost_parts);

    /* Is offered every message first. Returns whether the message was its own. */
    bool (*take_message)(void *context, const struct mqtt_message *message);

    /* A command to a key's light. It fails as command_set_key() does. */
    bool (*set_light)(void *context, const struct command *command, struct problem *problem);
    const struct fields *light_fields;
};

struct bridge_settings {
    struct mqtt_settings broker;
    const char *base; /* <prefix>/<name> */
    struct bridge_discovery discovery;
    struct terminal *terminal; /* NULL if there is none */
    struct replays *replays;
    struct worker *worker;
};

struct bridge_calls {
    void *context;

    /* The wall or the terminal was given something to do. */
    void (*wall_touched)(void *context);

    /* NULL on a real wall. */
    void (*work_switch)(void *context, unsigned key, bool down);

    /* Adds the counters that are kept elsewhere. */
    void (*add_stats)(void *context, json_t *stats);

    /* For every message that had an error, however many there are. */
    void (*on_refusal)(void *context, const char *topic, const struct problem *problem);

    void (*on_link)(void *context, bool up);

    /* As main_loop_take_longest_turn_us(). */
    uint64_t (*take_longest_turn_us)(void *context);

    /* A new object for `info`. May be NULL. */
    json_t *(*describe)(void *context);
};

/* The wall and all that the settings point to must outlive it. NULL on failure. */
struct bridge *bridge_new(struct event_base *loop, const struct bridge_settings *settings,
                          struct wall *wall, const struct bridge_calls *calls,
                          struct problem *problem);

/* Takes NULL. */
void bridge_free(struct bridge *bridge);

/* Lets a new bridge go on with the `seq`, the counters and the waiting messages of the one that it
 * replaces, if any. */
void bridge_take_over(struct bridge *bridge, struct bridge *old);

/* Brings what the broker retains into line with the wall's pages. Call when it has new ones. */
void bridge_announce(struct bridge *bridge, bool has_only_new_pages);

struct mqtt_client *bridge_client(const struct bridge *bridge);

/* For a topic outside the wall's own, which the page is not told of. */
void bridge_report_error(struct bridge *bridge, const char *topic, const struct problem *problem);

/* Publishes `stats` soon, if it has changed. */
void bridge_stats_changed(struct bridge *bridge);
