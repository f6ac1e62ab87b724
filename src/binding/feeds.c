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
    json_t
        *users; /* the index of each rule that names the filter; fixed before the first message */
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
    json_t *users;
    char *topic;
    char *payload;
    bool retained;

    uint32_t digest;
    json_t *message;
    struct problem problem;
    struct key_reading readings[]; /* one for each user */
};

static bool is_filter(const char *setting, const char *filter)
{
    return setting && strcmp(setting, filter) == 0;
}

static const char *availability_at(const struct rule *rule, size_t index)
{
    return json_string_value(json_array_get(rule->availability, index));
}

static size_t user_at(const json_t *users, size_t index)
{
    return (size_t)json_integer_value(json_array_get(users, index));
}

static void work(struct job *job)
{
    struct feed_job *own = (struct feed_job *)job;
    json_decref(own->message);
    own->message = reading_parse(own->topic, own->payload, job->size, &own->problem);
    const char *text = json_string_value(json_object_get(own->message, "value"));
    own->digest = text ? (uint32_t)hash_bytes(text, strlen(text)) : 0;
    for (size_t i = 0; own->message && i < json_array_size(own->users); i++) {
        const struct rule *rule = &own->rules->list[user_at(own->users, i)];
        if (is_filter(rule->follow, own->filter))
            reading_take(rule, own->message, &own->readings[i]);
    }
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
    for (size_t i = 0; i < json_array_size(job->users); i++) {
        struct binding *binding = &feeds->settings.bindings[user_at(job->users, i)];
        if (is_filter(binding->rule->follow, job->filter))
            binding_hear(binding, failure ? &refusal : &job->readings[i], &arrival);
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
    for (size_t i = 0; i < json_array_size(own->users); i++)
        reading_clear(&own->readings[i]);
    json_decref(own->message);
    rules_release(own->rules);
    json_decref(own->users);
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
    struct feed_job *job =
        must_alloc(1, sizeof *job + json_array_size(feed->users) * sizeof job->readings[0]);
    job->job = (struct job){.calls = &calls,
                            .owner = feeds,
                            .lane = FIRST_LANE + (unsigned)(feed - feeds->list) % LANES,
                            .size = size};
    job->rules = rules_hold(feeds->settings.rules);
    job->filter = feed->filter;
    job->users = json_incref(feed->users);
    job->topic = must_strdup(message->topic);
    job->payload = memcpy(must_alloc(size + 1, 1), message->payload, size);
    job->retained = message->retained;
    worker_submit(feeds->settings.worker, &job->job);
}

static void subscribe(struct feeds *feeds, json_t *users_by_filter, const char *filter, size_t user)
{
    if (!filter)
        return;
    json_t *users = json_object_get(users_by_filter, filter);
    if (!users) {
        users = must(json_array());
        json_object_set_nocheck(users_by_filter, filter, users);
        struct feed *feed = &feeds->list[feeds->count++];
        *feed = (struct feed){.feeds = feeds, .filter = filter, .users = users};
        feed->subscription =
            mqtt_client_subscribe(feeds->settings.client, filter, on_message, feed);
    }
    size_t count = json_array_size(users);
    if (count == 0 || user_at(users, count - 1) != user)
        json_array_append_new(users, json_integer((json_int_t)user));
}

struct feeds *feeds_new(const struct feeds_settings *settings)
{
    const struct rules *rules = settings->rules;
    struct feeds *feeds = must_alloc(1, sizeof *feeds + (1 + MAX_AVAILABILITY_TOPICS) *
                                                            rules->count * sizeof(struct feed));
    feeds->settings = *settings;
    json_auto_t *users_by_filter = must(json_object());
    for (size_t i = 0; i < rules->count; i++) {
        subscribe(feeds, users_by_filter, rules->list[i].follow, i);
        for (size_t k = 0; availability_at(&rules->list[i], k); k++)
            subscribe(feeds, users_by_filter, availability_at(&rules->list[i], k), i);
    }
    return feeds;
}

void feeds_free(struct feeds *feeds, bool has_client)
{
    if (!feeds)
        return;
    for (size_t i = 0; i < feeds->count; i++) {
        if (has_client)
            mqtt_client_unsubscribe(feeds->settings.client, feeds->list[i].subscription);
        json_decref(feeds->list[i].users);
    }
    feeds->count = 0; /* so that the dropped jobs tell no key */
    worker_cancel(feeds->settings.worker, feeds);
    free(feeds);
}
