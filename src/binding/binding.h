/* One rule at work: what it last heard, and what it waits for. It does no I/O and is told the
 * time. */
#pragma once

#include "binding/reading.h"
#include "wall/gesture.h"

#define PRESS_FRESH_MS 2000
#define PRESS_FLASH_MS 300
#define FAILURE_SHOWN_MS 2000

struct binding;

struct binding_calls {
    void *context;

    /* `look` is a patch. `is_news` if the device has just reported. */
    void (*show)(void *context, const struct binding *binding, json_t *look, bool is_news);

    /* False if there is no broker. */
    bool (*publish)(void *context, const char *topic, const char *payload);
    void (*complain)(void *context, const char *topic, const struct problem *problem);
};

/* To start, set the first two members and zero the rest. */
struct binding {
    const struct rule *rule;
    const struct binding_calls *calls;

    json_t *names; /* of the last message taken */
    json_t *look;
    json_t *history;
    uint32_t digest;
    json_t *complaints; /* the settings that have had their one error */

    bool is_unheard;  /* a change may have been missed */
    bool is_restored; /* and nobody knows how old the value is */
    unsigned offline; /* a bit for each availability topic */
    bool is_unreadable;

    uint64_t pending_until_ms; /* 0: no press waits for its answer */
    json_t *sent;              /* the next value of that press */
    bool had_answer;           /* though not with that value */
    bool backwards;            /* of a ± step: this gesture, */
    bool turns_round;          /* and the next */
    const char *failure;
    uint64_t failure_until_ms;
    uint64_t next_ask_ms;
};

/* When and how a message came. */
struct arrival {
    const char *topic;
    uint32_t digest;
    bool retained;
    double unix_s;
};

void binding_clear(struct binding *binding);
bool binding_is_stale(const struct binding *binding);
void binding_show(const struct binding *binding);

void binding_hear(struct binding *binding, const struct key_reading *reading,
                  const struct arrival *arrival);
void binding_set_offline(struct binding *binding, size_t topic, bool offline, uint64_t now_ms);
void binding_set_link(struct binding *binding, bool up, uint64_t now_ms);
void binding_gesture(struct binding *binding, enum gesture_event event, bool is_repeating,
                     uint64_t time_ms, uint64_t now_ms);

/* Returns when to call again, or NEVER. */
uint64_t binding_advance(struct binding *binding, uint64_t now_ms);

/* A new reference, or NULL if there is nothing to keep. Restoring takes JSON of any shape. */
json_t *binding_collect(const struct binding *binding);
void binding_restore(struct binding *binding, json_t *stored);

/* At a reload, goes on from `old` if that followed the same value. */
void binding_take_over(struct binding *binding, const struct binding *old);
