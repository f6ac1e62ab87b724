#include "mqtt/bridge.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/names.h"
#include "base/timer.h"
#include "message/payload.h"
#include "message/values.h"
#include "mqtt/obsolete_topics.h"
#include "mqtt/publisher.h"
#include "mqtt/sources.h"
#include "mqtt/topics.h"
#include "terminal/lines.h"
#include "wall/command_job.h"

#include <stdlib.h>
#include <string.h>

#define STATS_AFTER_CHANGE_MS 1000
#define STATS_WHILE_IDLE_MS 30000 /* the bus counts without telling us */

struct bridge {
    struct bridge_settings settings;
    struct wall *wall;
    struct bridge_calls calls;

    char *client_id;
    char *status_topic;
    struct mqtt_client *client;
    struct publisher *publisher;
    struct sources *sources;
    struct wall_listener wall_listener;
    struct terminal_listener terminal_listener;

    uint64_t received;
    uint64_t unconfirmed_events;
    struct timer *stats_timer;
    json_t *published_stats;
};

static void publish_stats(void *context)
{
    struct bridge *bridge = context;
    json_auto_t *stats =
        must(json_pack("{sIsIsIsIsI}", "received", (json_int_t)bridge->received, "coalesced",
                       (json_int_t)wall_coalesced(bridge->wall), "errors",
                       (json_int_t)publisher_errors(bridge->publisher), "dropped_events",
                       (json_int_t)publisher_dropped_events(bridge->publisher),
                       "unconfirmed_events", (json_int_t)bridge->unconfirmed_events));
    bridge->calls.add_stats(bridge->calls.context, stats);
    if (!json_equal(stats, bridge->published_stats)) {
        json_decref(bridge->published_stats);
        bridge->published_stats = must(json_copy(stats));
        /* It differs each time, and is no reason for a still wall to publish. */
        uint64_t turn_us = bridge->calls.take_longest_turn_us(bridge->calls.context);
        json_object_set_new(stats, "longest_turn_us", json_integer((json_int_t)turn_us));
        publisher_retain(bridge->publisher, "stats", stats);
    }
    timer_set(bridge->stats_timer, monotonic_ms() + STATS_WHILE_IDLE_MS);
}

void bridge_stats_changed(struct bridge *bridge)
{
    timer_set_no_later_than(bridge->stats_timer, monotonic_ms() + STATS_AFTER_CHANGE_MS);
}

static bool read_switch(const struct command *command, bool *down, struct problem *problem)
{
    if (command->size > QUICK_JOB_BYTES)
        return problem_set(problem, "expected down or up, not %zu bytes", command->size);
    json_auto_t *value = payload_read(command->payload, command->size, problem);
    if (!value)
        return false;
    const char *word = json_is_string(value) ? json_string_value(value) : "";
    *down = names_match(word, "down");
    return *down || names_match(word, "up") || value_unexpected(value, "down or up", problem);
}

static bool work_switch(struct bridge *bridge, const struct command *command,
                        struct problem *problem)
{
    if (command->replayed || command->size == 0) /* empty: a retained one is being removed */
        return true;
    if (!bridge->calls.work_switch)
        return problem_set(problem, "only the keys of a virtual wall can be pressed by message");
    struct place place;
    bool down = false;
    if (!command_place(bridge->wall, command, &place, problem))
        return false;
    if (!read_switch(command, &down, problem))
        return problem_within(problem, "switch");
    bridge->calls.work_switch(bridge->calls.context, place.key, down);
    return true;
}

static bool obey(struct bridge *bridge, enum topic_kind kind, const struct command *command,
                 struct problem *problem)
{
    switch (kind) {
    case TOPIC_WALL_SET:
        return command_set_wall(bridge->wall, command, problem);
    case TOPIC_KEY_SET:
        return command_set_key(bridge->wall, command, problem);
    case TOPIC_KEY_NOTIFY:
        return command_notify_key(bridge->wall, command, problem);
    case TOPIC_KEY_SWITCH:
        return work_switch(bridge, command, problem);
    case TOPIC_KEY_LIGHT:
        return bridge->settings.discovery.set_light(bridge->settings.discovery.context, command,
                                                    problem);
    case TOPIC_TERMINAL_SET:
        return bridge->settings.terminal
                   ? terminal_command(bridge->settings.terminal, command, problem)
                   : problem_set(problem, "there is no terminal; set `device` in [terminal]");
    case TOPIC_KEY_REPORT:
    case TOPIC_TERMINAL_REPORT:
        break;
    }
    return true;
}

static void refuse(struct bridge *bridge, const char *topic, const struct problem *problem)
{
    replays_note_problem(bridge->settings.replays, topic, problem);
    publisher_error(bridge->publisher, topic, problem);
    bridge->calls.on_refusal(bridge->calls.context, topic, problem);
}

struct mqtt_client *bridge_client(const struct bridge *bridge)
{
    return bridge->client;
}

void bridge_report_error(struct bridge *bridge, const char *topic, const struct problem *problem)
{
    publisher_error(bridge->publisher, topic, problem);
    bridge_stats_changed(bridge);
}

static void carry_out(struct bridge *bridge, enum topic_kind kind, const char *topic,
                      const struct command *command)
{
    struct problem problem;
    bridge->received++;
    if (!obey(bridge, kind, command, &problem))
        refuse(bridge, topic, &problem);
    bridge->calls.wall_touched(bridge->calls.context);
    bridge_stats_changed(bridge);
}

struct message_job {
    struct command_job command;
    enum topic_kind kind;
    char topic[];
};

static void on_read(struct job *job)
{
    const struct message_job *message = (struct message_job *)job;
    carry_out(job->owner, message->kind, message->topic, command_job_result(job));
}

static void on_dropped(struct job *job, const struct problem *why)
{
    struct bridge *bridge = job->owner;
    bridge->received++;
    refuse(bridge, ((struct message_job *)job)->topic, why);
    bridge_stats_changed(bridge);
}

static const struct fields *fields_of(const struct bridge *bridge, enum topic_kind kind)
{
    switch (kind) {
    case TOPIC_WALL_SET:
        return &wall_fields;
    case TOPIC_KEY_NOTIFY:
        return &notice_fields;
    case TOPIC_KEY_LIGHT:
        return bridge->settings.discovery.light_fields;
    case TOPIC_TERMINAL_SET:
        return &terminal_fields;
    default:
        return &content_fields;
    }
}

static void submit(struct bridge *bridge, enum topic_kind kind, const char *topic,
                   const struct command *command)
{
    static const struct job_calls calls = {command_job_work, on_read, on_dropped, command_job_free};
    size_t topic_size = strlen(topic) + 1;
    struct message_job *message = must_alloc(1, sizeof *message + topic_size);
    message->kind = kind;
    memcpy(message->topic, topic, topic_size);
    message->command.job = (struct job){.calls = &calls, .owner = bridge};
    command_job_init(&message->command, bridge->wall, command, fields_of(bridge, kind));
    if (kind == TOPIC_TERMINAL_SET)
        message->command.job.lane = TERMINAL_LANE;
    worker_submit(bridge->settings.worker, &message->command.job);
}

/* False for a replay of content that the wall has had. */
static bool is_news(struct bridge *bridge, const struct topic *topic,
                    const struct mqtt_message *message)
{
    /* A new config can give a name to another key, or "all" more keys. */
    struct place place = {.key = grid_keys(pages_grid(wall_pages(bridge->wall)))};
    struct problem unused;
    if (topic->kind == TOPIC_KEY_SET)
        command_place(bridge->wall, &(struct command){.page = topic->page, .key = topic->key},
                      &place, &unused);
    else if (topic->kind != TOPIC_WALL_SET && topic->kind != TOPIC_TERMINAL_SET)
        return true;
    return replays_admit(bridge->settings.replays, message, place.key);
}

static void take_command(struct bridge *bridge, const struct topic *topic,
                         const struct mqtt_message *message)
{
    log_debug("mqtt", "%s: %zu bytes", message->topic, message->size);
    struct command command = {
        .page = topic->page,
        .key = topic->key,
        .field = topic->field,
        .payload = message->payload,
        .size = message->size,
        .replayed = message->retained,
    };
    if (topic->kind == TOPIC_KEY_SWITCH) /* a press waits for nothing */
        carry_out(bridge, topic->kind, message->topic, &command);
    else if (is_news(bridge, topic, message))
        submit(bridge, topic->kind, message->topic, &command);
}

static bool is_obsolete(const struct bridge *bridge, const struct topic *topic)
{
    struct topics_in_use in_use = {wall_pages(bridge->wall), bridge->settings.terminal != NULL,
                                   bridge->settings.discovery.has_lights,
                                   bridge->settings.discovery.has_pictures};
    return obsolete_topics_include(topic, &in_use);
}

static void on_message(void *context, const struct mqtt_message *message)
{
    struct bridge *bridge = context;
    size_t base_length = strlen(bridge->settings.base);
    if (bridge->settings.discovery.take_message(bridge->settings.discovery.context, message) ||
        strncmp(message->topic, bridge->settings.base, base_length) != 0 ||
        message->topic[base_length] != '/')
        return;

    char *path = must_strdup(message->topic + base_length + 1);
    struct topic topic;
    if (topic_parse(path, &topic)) {
        if (topic.kind != TOPIC_KEY_REPORT && topic.kind != TOPIC_TERMINAL_REPORT)
            take_command(bridge, &topic, message);
        else if (message->retained && is_obsolete(bridge, &topic))
            mqtt_client_publish(bridge->client, message->topic, "", 0, MQTT_RETAINED);
    }
    free(path);
}

void bridge_announce(struct bridge *bridge, bool has_only_new_pages)
{
    if (bridge->calls.describe) {
        json_auto_t *info = bridge->calls.describe(bridge->calls.context);
        publisher_retain(bridge->publisher, "info", info);
    }
    /* In this order: Home Assistant logs an error if an entity's state is emptied under it. */
    bridge->settings.discovery.announce(bridge->settings.discovery.context, bridge->client,
                                        !has_only_new_pages);
    obsolete_topics_survey(bridge->client, bridge->settings.base);
}

static void on_link(void *context, bool up)
{
    struct bridge *bridge = context;
    wall_set_online(bridge->wall, up, monotonic_ms());
    bridge->calls.on_link(bridge->calls.context, up);
    if (up) { /* the broker may have forgotten everything */
        publisher_flush_events(bridge->publisher);
        bridge_announce(bridge, false);
        wall_report_all(bridge->wall);
        if (bridge->settings.terminal)
            terminal_report_all(bridge->settings.terminal);
        json_decref(bridge->published_stats);
        bridge->published_stats = NULL;
        publish_stats(bridge);
    } else {
        bridge->unconfirmed_events += mqtt_client_unconfirmed_events(bridge->client);
    }
    bridge->calls.wall_touched(bridge->calls.context);
}

static void subscribe(struct bridge *bridge)
{
    for (unsigned i = 0; topic_filter_at(i); i++) {
        char *filter = must_format("%s/%s", bridge->settings.base, topic_filter_at(i));
        mqtt_client_subscribe(bridge->client, filter, on_message, bridge);
        free(filter);
    }
    if (bridge->settings.discovery.filter)
        mqtt_client_subscribe(bridge->client, bridge->settings.discovery.filter, on_message,
                              bridge);
}

static void publish_terminal_status(struct bridge *bridge, const char *status)
{
    char *topic = must_format("%s/terminal/status", bridge->settings.base);
    mqtt_client_publish(bridge->client, topic, status, strlen(status), MQTT_RETAINED);
    free(topic);
}

static void publish_key_state(void *context, struct place place, json_t *state)
{
    struct bridge *bridge = context;
    const char *page = pages_name(wall_pages(bridge->wall), place.page);
    char *path = place.page == MAIN_PAGE ? must_format("key/%u/state", place.key + 1)
                                         : must_format("page/%s/key/%u/state", page, place.key + 1);
    publisher_retain(bridge->publisher, path, state);
    free(path);
    bridge_stats_changed(bridge);
}

static void publish_state(void *context, json_t *state)
{
    struct bridge *bridge = context;
    publisher_retain(bridge->publisher, "state", state);
}

static void publish_gesture(void *context, const struct gesture_report *report, json_t *event)
{
    struct bridge *bridge = context;
    char *path = must_format("key/%u/event", report->key + 1);
    publisher_event(bridge->publisher, path, event, report->time_ms);
    free(path);
}

static void publish_terminal_report(void *context, enum terminal_report_kind kind, json_t *value,
                                    uint64_t time_ms)
{
    struct bridge *bridge = context;
    if (kind == TERMINAL_STATUS)
        publish_terminal_status(bridge, json_string_value(value));
    else if (kind == TERMINAL_STATE)
        publisher_retain(bridge->publisher, "terminal/state", value);
    else
        publisher_event(bridge->publisher, "terminal/event", value, time_ms);
}

static void start_listening(struct bridge *bridge)
{
    bridge->wall_listener = (struct wall_listener){.context = bridge,
                                                   .on_key_state = publish_key_state,
                                                   .on_state = publish_state,
                                                   .on_gesture = publish_gesture};
    bridge->terminal_listener =
        (struct terminal_listener){.context = bridge, .on_report = publish_terminal_report};
    wall_listen(bridge->wall, &bridge->wall_listener);
    terminal_listen(bridge->settings.terminal, &bridge->terminal_listener);
}

struct bridge *bridge_new(struct event_base *loop, const struct bridge_settings *settings,
                          struct wall *wall, const struct bridge_calls *calls,
                          struct problem *problem)
{
    const char *base = settings->base;
    struct bridge *bridge = must_alloc(1, sizeof *bridge);
    bridge->settings = *settings;
    bridge->wall = wall;
    bridge->calls = *calls;
    bridge->stats_timer = timer_new(loop, publish_stats, bridge);
    bridge->client_id = must_format("screenkeyd:%s", base);
    bridge->status_topic = must_format("%s/status", base);

    struct mqtt_session session = {
        .client_id = bridge->client_id,
        .status_topic = bridge->status_topic,
        .context = bridge,
        .on_link = on_link,
        .on_surveyed = on_message,
    };
    bridge->client = mqtt_client_new(loop, &settings->broker, &session, problem);
    if (!bridge->client) {
        bridge_free(bridge);
        return NULL;
    }
    subscribe(bridge);
    bridge->publisher = publisher_new(bridge->client, base);
    start_listening(bridge);
    struct sources_settings sources = {base, settings->discovery.status_topic,
                                       settings->discovery.filter != NULL, calls->wall_touched,
                                       calls->context};
    bridge->sources = sources_new(bridge->client, wall, &sources);
    wall_set_online(wall, false, monotonic_ms());
    calls->on_link(calls->context, false);
    return bridge;
}

void bridge_free(struct bridge *bridge)
{
    if (!bridge)
        return;
    wall_stop_listening(&bridge->wall_listener);
    terminal_stop_listening(&bridge->terminal_listener);
    if (bridge->client && bridge->settings.terminal)
        publish_terminal_status(bridge, "offline");
    worker_cancel(bridge->settings.worker, bridge);
    sources_free(bridge->sources);
    mqtt_client_free(bridge->client);
    publisher_free(bridge->publisher);
    timer_free(bridge->stats_timer);
    json_decref(bridge->published_stats);
    free(bridge->status_topic);
    free(bridge->client_id);
    free(bridge);
}

void bridge_take_over(struct bridge *bridge, struct bridge *old)
{
    if (!old)
        return;
    worker_hand_over(bridge->settings.worker, old, bridge);
    bridge->received = old->received;
    bridge->unconfirmed_events = old->unconfirmed_events;
    publisher_take_over(bridge->publisher, old->publisher);
}
