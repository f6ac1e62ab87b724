#include "binding/feeds.h"

#include "base/clock.h"
#include "base/hash.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "message/payload.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>

/* Those below are the keys' and the terminal's. */
#define FIRST_LANE 300
#define LANES 200

struct feed {
    struct feeds *feeds;
    const char *filter;
    struct mqtt_subscription *subscription;
};

struct feeds {
    struct feeds_settings settings;
    size_t count;
    struct feed list[];
};

struct feed_job {
    struct job job;
    struct rules *rules;
    const char *filter; /* one of theirs */
    char *topic;
    char *payload;
    bool retained;

    uint32_t digest;
    json_t *message;
    struct problem problem;
    struct key_reading *readings; /* one for each rule that follows the filter */
    size_t count;
};

static bool is_filter(const char *setting, const char *filter)
{
    return setting && strcmp(setting, filter) == 0;
}

static const char *availability_at(const struct rule *rule, size_t index)
{
    return json_string_value(json_array_get(rule->availability, index));
}

static void work(struct job *job)
{
    struct feed_job *own = (struct feed_job *)job;
    json_decref(own->message);
    own->message = reading_parse(own->topic, own->payload, job->size, &own->problem);
    const char *text = json_string_value(json_object_get(own->message, "value"));
    own->digest = text ? (uint32_t)hash_bytes(text, strlen(text)) : 0;
    struct key_reading *reading = own->readings;
    for (size_t i = 0; own->message && i < own->rules->count; i++)
        if (is_filter(own->rules->list[i].follow, own->filter))
            reading_take(&own->rules->list[i], own->message, reading++);
}

static void deliver(const struct feed_job *job, const struct problem *failure)
{
    const struct feeds *feeds = job->job.owner;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    struct arrival arrival = {job->topic, failure ? 0 : job->digest, job->retained,
                              (double)now.tv_sec + (double)now.tv_nsec / 1e9};
    struct key_reading refusal = {.kind = READING_REFUSED};
    if (failure)
        refusal.problem = *failure;
    const struct key_reading *reading = job->readings;
    for (size_t i = 0; i < job->rules->count; i++) {
        struct binding *binding = &feeds->settings.bindings[i];
        if (is_filter(binding->rule->follow, job->filter))
            binding_hear(binding, failure ? &refusal : reading++, &arrival);
        for (size_t k = 0; !failure && availability_at(binding->rule, k); k++)
            if (is_filter(availability_at(binding->rule, k), job->filter))
                binding_set_offline(binding, k, reading_says_offline(binding->rule, job->message),
                                    monotonic_ms());
    }
    feeds->settings.on_heard(feeds->settings.context);
}

static void on_done(struct job *job)
{
    const struct feed_job *own = (struct feed_job *)job;
    deliver(own, own->message ? NULL : &own->problem);
}

static void on_dropped(struct job *job, const struct problem *why)
{
    const struct feeds *feeds = job->owner;
    if (feeds->count > 0)
        deliver((struct feed_job *)job, why);
}

static void free_job(struct job *job)
{
    struct feed_job *own = (struct feed_job *)job;
    for (size_t i = 0; i < own->count; i++)
        reading_clear(&own->readings[i]);
    json_decref(own->message);
    rules_release(own->rules);
    free(own->readings);
    free(own->topic);
    free(own->payload);
    free(own);
}

/* A key that followed what keys show would feed on itself. */
static bool tells_what_is_shown(const char *topic, const char *base)
{
    static const char *const endings[] = {"/state", "/light", "/picture", "/stats"};
    size_t length = strlen(base);
    if (strncmp(topic, base, length) != 0 || topic[length] != '/' ||
        strcmp(topic + length, "/state") == 0)
        return false;
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (strcmp(strrchr(topic, '/'), endings[i]) == 0)
            return true;
    return false;
}

static void log_heard(const struct mqtt_message *message)
{
    char start[160];
    char topic[160];
    char *text = must(strndup(message->payload, MIN(message->size, sizeof start)));
    text_printable(text, start, sizeof start);
    text_printable(message->topic, topic, sizeof topic);
    log_debug("follow", "%s: %s", topic, start);
    free(text);
}

static void on_message(void *context, const struct mqtt_message *message)
{
    static const struct job_calls calls = {work, on_done, on_dropped, free_job};
    const struct feed *feed = context;
    struct feeds *feeds = feed->feeds;
    if (tells_what_is_shown(message->topic, feeds->settings.base))
        return;
    log_heard(message);
    size_t size = MIN(message->size, MAX_PICTURE_BYTES + 1);
    struct feed_job *job = must_alloc(1, sizeof *job);
    job->job = (struct job){.calls = &calls,
                            .owner = feeds,
                            .lane = FIRST_LANE + (unsigned)(feed - feeds->list) % LANES,
                            .size = size};
    job->rules = rules_hold(feeds->settings.rules);
    job->filter = feed->filter;
    job->topic = must_strdup(message->topic);
    job->payload = memcpy(must_alloc(size + 1, 1), message->payload, size);
    job->retained = message->retained;
    for (size_t i = 0; i < job->rules->count; i++)
        job->count += is_filter(job->rules->list[i].follow, job->filter);
    job->readings = must_alloc(job->count + 1, sizeof *job->readings);
    worker_submit(feeds->settings.worker, &job->job);
}

static void subscribe(struct feeds *feeds, const char *filter)
{
    for (size_t i = 0; filter && i < feeds->count; i++)
        if (is_filter(feeds->list[i].filter, filter))
            return;
    if (!filter)
        return;
    struct feed *feed = &feeds->list[feeds->count++];
    *feed = (struct feed){.feeds = feeds, .filter = filter};
    feed->subscription = mqtt_client_subscribe(feeds->settings.client, filter, on_message, feed);
}

struct feeds *feeds_new(const struct feeds_settings *settings)
{
    const struct rules *rules = settings->rules;
    struct feeds *feeds = must_alloc(1, sizeof *feeds + (1 + MAX_AVAILABILITY_TOPICS) *
                                                            rules->count * sizeof(struct feed));
    feeds->settings = *settings;
    for (size_t i = 0; i < rules->count; i++) {
        subscribe(feeds, rules->list[i].follow);
        for (size_t k = 0; availability_at(&rules->list[i], k); k++)
            subscribe(feeds, availability_at(&rules->list[i], k));
    }
    return feeds;
}

void feeds_free(struct feeds *feeds, bool has_client)
{
    if (!feeds)
        return;
    for (size_t i = 0; has_client && i < feeds->count; i++)
        mqtt_client_unsubscribe(feeds->settings.client, feeds->list[i].subscription);
    feeds->count = 0; /* so that the dropped jobs tell no key */
    worker_cancel(feeds->settings.worker, feeds);
    free(feeds);
}
