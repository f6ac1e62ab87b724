#include "discovery/devices.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/names.h"
#include "base/timer.h"
#include "message/content.h"

#include <stdlib.h>
#include <string.h>

/* Retained messages come in a burst, and a name is judged once all its bearers are in. */
#define QUIET_MS 300
#define LONGEST_BURST_MS 10000
#define BROWSING_MS 60000

struct devices {
    void (*on_change)(void *context);
    void *context;
    struct rules *rules;
    struct bridge *bridge;
    struct worker *worker;
    struct catalog *catalog;
    const char *prefix;
    struct timer *browsing;
    bool is_browsed;
    bool has_heard; /* the catalog's first burst is over */
    struct timer *timer;
    uint64_t burst_ends_ms; /* 0 outside one */
    json_t *found;          /* records, by the name that a key asked for */
    json_t *told;           /* the last complaint about each name */
};

static const char *device_of(const struct rule *rule)
{
    return content_string(rule->settings, "device");
}

static void complain(struct devices *devices, const struct rule *rule, const struct problem *cause)
{
    const char *last = content_string(devices->told, rule->name);
    if (last && strcmp(last, cause->message) == 0)
        return;
    json_object_set_new(devices->told, rule->name, json_string(cause->message));
    struct problem problem;
    problem_set(&problem, "[%s] %s", rule->name, cause->message);
    problem_within(&problem, "device");
    bridge_report_error(devices->bridge, device_of(rule), &problem);
}

static int rank_of(const json_t *record)
{
    return 2 * !content_flag(record, "minor") + (json_object_get(record, "settings") != NULL);
}

/* A device's firmware update and its settings may bear its name too. A new array. */
static json_t *likeliest(const json_t *records)
{
    json_t *best = must(json_array());
    for (size_t i = 0; i < json_array_size(records); i++) {
        json_t *record = json_array_get(records, i);
        int lead = i > 0 ? rank_of(record) - rank_of(json_array_get(best, 0)) : 0;
        if (lead > 0)
            json_array_clear(best);
        if (lead >= 0)
            json_array_append(best, record);
    }
    return best;
}

static void list_candidates(const json_t *bearers, struct problem *problem)
{
    problem_set(problem, "%zu devices have this name; write one of these instead:",
                json_array_size(bearers));
    for (size_t i = 0; i < json_array_size(bearers); i++) {
        struct problem so_far = *problem;
        problem_set(problem, "%s%s %s", so_far.message, i > 0 ? "," : "",
                    content_string(json_array_get(bearers, i), "id"));
    }
}

/* A name that has found its device keeps it, whoever takes that name later. */
json_t *devices_look_up(const struct devices *devices, const char *name, struct problem *problem)
{
    json_t *known = catalog_renew(devices->catalog, json_object_get(devices->found, name));
    if (known && !json_object_get(known, "settings"))
        problem_set(problem, "%s",
                    content_string(known, "problem") ? content_string(known, "problem")
                                                     : "what was stored of it cannot be read");
    if (known)
        return known;
    json_auto_t *all = catalog_find(devices->catalog, name);
    json_auto_t *bearers = likeliest(all);
    json_t *first = json_array_get(bearers, 0);
    if (json_array_size(bearers) == 1 && json_object_get(first, "settings"))
        return json_incref(first);
    if (!first)
        catalog_miss(devices->catalog, name, problem);
    else if (!json_object_get(first, "settings"))
        problem_set(problem, "%s", content_string(first, "problem"));
    else
        list_candidates(bearers, problem);
    return NULL;
}

/* Returns whether anything has changed. */
static bool look_up_all(struct devices *devices)
{
    json_auto_t *found = must(json_object());
    for (size_t i = 0; devices->catalog && i < devices->rules->count; i++) {
        const struct rule *rule = &devices->rules->list[i];
        if (!device_of(rule))
            continue;
        struct problem problem;
        json_auto_t *record = devices_look_up(devices, device_of(rule), &problem);
        if (!json_object_get(record, "settings"))
            complain(devices, rule, &problem);
        else
            json_object_del(devices->told, rule->name);
        json_object_set(found, device_of(rule), record);
    }
    if (json_equal(found, devices->found))
        return false;
    json_decref(devices->found);
    devices->found = json_incref(found);
    return true;
}

static void review(void *context)
{
    struct devices *devices = context;
    devices->burst_ends_ms = 0;
    devices->has_heard = true;
    if (look_up_all(devices))
        devices->on_change(devices->context);
}

static void on_announcement(void *context)
{
    struct devices *devices = context;
    if (!devices->burst_ends_ms)
        devices->burst_ends_ms = monotonic_ms() + LONGEST_BURST_MS;
    timer_set(devices->timer, earlier(monotonic_ms() + QUIET_MS, devices->burst_ends_ms));
}

static void listen_if_needed(struct devices *devices)
{
    bool is_needed = devices->is_browsed;
    for (size_t i = 0; i < devices->rules->count; i++)
        is_needed |= device_of(&devices->rules->list[i]) != NULL;
    if (is_needed == (devices->catalog != NULL))
        return;
    catalog_free(devices->catalog, true);
    devices->catalog = is_needed ? catalog_new(bridge_client(devices->bridge), devices->worker,
                                               devices->prefix, on_announcement, devices)
                                 : NULL;
    devices->has_heard = false;
}

static void end_browsing(void *context)
{
    struct devices *devices = context;
    devices->is_browsed = false;
    listen_if_needed(devices);
}

const struct catalog *devices_browse(struct devices *devices)
{
    devices->is_browsed = true;
    timer_set(devices->browsing, monotonic_ms() + BROWSING_MS);
    listen_if_needed(devices);
    return devices->catalog;
}

struct devices *devices_new(struct event_base *loop, struct worker *worker,
                            void (*on_change)(void *context), void *context)
{
    struct devices *devices = must_alloc(1, sizeof *devices);
    *devices = (struct devices){.on_change = on_change,
                                .context = context,
                                .worker = worker,
                                .timer = timer_new(loop, review, devices),
                                .browsing = timer_new(loop, end_browsing, devices),
                                .found = must(json_object()),
                                .told = must(json_object())};
    return devices;
}

void devices_free(struct devices *devices)
{
    catalog_free(devices->catalog, false);
    rules_release(devices->rules);
    timer_free(devices->timer);
    timer_free(devices->browsing);
    json_decref(devices->found);
    json_decref(devices->told);
    free(devices);
}

void devices_watch(struct devices *devices, struct rules *rules, struct bridge *bridge,
                   const char *prefix, bool is_same_bridge)
{
    rules_hold(rules);
    rules_release(devices->rules);
    devices->rules = rules;
    devices->bridge = bridge;
    devices->prefix = prefix;
    if (!is_same_bridge) {
        catalog_free(devices->catalog, false);
        devices->catalog = NULL;
    }
    bool was_listening = devices->catalog;
    listen_if_needed(devices);
    if (devices->has_heard && !devices->burst_ends_ms)
        look_up_all(devices);
    else if (was_listening)
        on_announcement(devices);
}

struct rules *devices_resolve(const struct devices *devices)
{
    if (!devices->catalog)
        return rules_hold(devices->rules);
    struct rules *rules = rules_new();
    for (size_t i = 0; i < devices->rules->count; i++) {
        const struct rule *rule = &devices->rules->list[i];
        const json_t *record =
            device_of(rule) ? json_object_get(devices->found, device_of(rule)) : NULL;
        json_t *supplied = json_object_get(record, "settings");
        struct problem problem;
        if (supplied && rules_add_device(rules, rule, supplied, &problem))
            continue;
        if (supplied)
            log_error("device", "[%s] %s: %s", rule->name, problem.field, problem.message);
        rules_add_copy(rules, rule);
    }
    return rules;
}

json_t *devices_collect(void *devices)
{
    json_t *found = ((struct devices *)devices)->found;
    return json_object_size(found) > 0 ? json_incref(found) : NULL;
}

void devices_restore(void *devices, json_t *stored)
{
    struct devices *own = devices;
    if (!json_is_object(stored))
        return;
    json_decref(own->found);
    own->found = json_incref(stored);
    own->on_change(own->context);
}
