#include "mqtt/peeks.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/timer.h"

#include <stdlib.h>
#include <string.h>

#define MAX_PEEKS 8
#define MAX_KEPT_BYTES 16384 /* it is read on the loop */
#define KEPT_MS 10000

struct watch {
    char *filter; /* NULL if it is free */
    struct mqtt_subscription *subscription;
    uint64_t ends_ms;
    char *topic;
    char *payload;
    size_t size;
};

struct peeks {
    struct mqtt_client *client;
    struct timer *timer;
    struct watch watches[MAX_PEEKS];
};

static void on_message(void *context, const struct mqtt_message *message)
{
    struct watch *watch = context;
    free(watch->topic);
    free(watch->payload);
    watch->topic = must_strdup(message->topic);
    watch->size = message->size;
    watch->payload = message->size <= MAX_KEPT_BYTES ? must_alloc(message->size + 1, 1) : NULL;
    if (watch->payload && message->size > 0)
        memcpy(watch->payload, message->payload, message->size);
}

static void end(struct mqtt_client *client, struct watch *watch)
{
    if (client)
        mqtt_client_unsubscribe(client, watch->subscription);
    free(watch->filter);
    free(watch->topic);
    free(watch->payload);
    *watch = (struct watch){0};
}

static void end_old(void *context)
{
    struct peeks *peeks = context;
    for (struct watch *watch = peeks->watches; watch < peeks->watches + MAX_PEEKS; watch++) {
        if (watch->ends_ms <= monotonic_ms())
            end(peeks->client, watch);
        else
            timer_set_no_later_than(peeks->timer, watch->ends_ms);
    }
}

/* That filter's, or else the one that has gone unseen for longest. */
static struct watch *watch_for(struct peeks *peeks, const char *filter)
{
    struct watch *oldest = peeks->watches;
    for (struct watch *watch = oldest; watch < peeks->watches + MAX_PEEKS; watch++) {
        if (watch->filter && strcmp(watch->filter, filter) == 0)
            return watch;
        oldest = watch->ends_ms < oldest->ends_ms ? watch : oldest;
    }
    end(peeks->client, oldest);
    return oldest;
}

struct peek peeks_look(struct peeks *peeks, const char *filter, const char *ask,
                       const char *ask_payload)
{
    struct watch *watch = watch_for(peeks, filter);
    if (!watch->filter) {
        watch->filter = must_strdup(filter);
        watch->subscription = mqtt_client_subscribe(peeks->client, filter, on_message, watch);
        if (ask)
            mqtt_client_publish(peeks->client, ask, ask_payload ? ask_payload : "",
                                ask_payload ? strlen(ask_payload) : 0, MQTT_EVENT);
    }
    watch->ends_ms = monotonic_ms() + KEPT_MS;
    timer_set_no_later_than(peeks->timer, watch->ends_ms);
    return (struct peek){watch->topic, watch->payload, watch->size};
}

struct peeks *peeks_new(struct event_base *loop, struct mqtt_client *client)
{
    struct peeks *peeks = must_alloc(1, sizeof *peeks);
    peeks->client = client;
    peeks->timer = timer_new(loop, end_old, peeks);
    return peeks;
}

void peeks_free(struct peeks *peeks)
{
    if (!peeks)
        return;
    for (size_t i = 0; i < MAX_PEEKS; i++)
        end(NULL, &peeks->watches[i]);
    timer_free(peeks->timer);
    free(peeks);
}
