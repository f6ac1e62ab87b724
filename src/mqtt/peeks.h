/* The last message on a topic, for as long as someone keeps looking. */
#pragma once

#include "mqtt/client.h"

struct peeks;

struct peek {
    const char *topic;   /* NULL until a message has come */
    const void *payload; /* NULL if it was too large to keep */
    size_t size;
};

struct peeks *peeks_new(struct event_base *loop, struct mqtt_client *client);

/* Call it once the client is gone. Takes NULL. */
void peeks_free(struct peeks *peeks);

/* The first look subscribes, and publishes to `ask` unless that is NULL. The result lasts until
 * the loop runs again. */
struct peek peeks_look(struct peeks *peeks, const char *filter, const char *ask,
                       const char *ask_payload);
