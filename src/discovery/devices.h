/* Finds the device that each `device` names, and holds on to it. */
#pragma once

#include "binding/rule.h"
#include "discovery/catalog.h"
#include "mqtt/bridge.h"

struct devices;

/* `on_change` is called when devices_resolve() would give other rules. */
struct devices *devices_new(struct event_base *loop, struct worker *worker,
                            void (*on_change)(void *context), void *context);

/* Call it once the bridge is gone. */
void devices_free(struct devices *devices);

/* Listens for discovery while one of these rules names a device. `is_same_bridge` is false if the
 * last one is gone. The prefix must last until the next call. */
void devices_watch(struct devices *devices, struct rules *rules, struct bridge *bridge,
                   const char *prefix, bool is_same_bridge);

/* Listens for the next minute too, for someone who is choosing a device. Never NULL. */
const struct catalog *devices_browse(struct devices *devices);

/* While it listens: a new reference to the record that a name stands for. The problem is set
 * unless there is one and it has `settings`. */
json_t *devices_look_up(const struct devices *devices, const char *name, struct problem *problem);

/* The watched rules with what their devices supply. Release the result. */
struct rules *devices_resolve(const struct devices *devices);

/* As a section of the state file. */
json_t *devices_collect(void *devices);
void devices_restore(void *devices, json_t *stored);
