#include "binding/bindings.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/timer.h"
#include "binding/feeds.h"
#include "message/content.h"

#include <stdlib.h>
#include <string.h>

struct bindings {
    struct bindings_settings settings;
    struct binding_calls calls;
    struct feeds *feeds;
    struct timer *timer;
    struct wall_listener wall_listener;
    struct terminal_listener terminal_listener;
    bool has_link;
    size_t count;
    struct binding list[];
};

static void show_on_key(struct wall *wall, const struct binding *binding, json_t *look,
                        bool is_news)
{
    struct place place = binding->rule->place;
    struct problem misfit;
    bool fits = pages_check(wall_pages(wall), place, look, &misfit);
    if (fits)
        wall_patch_own(wall, place, look, monotonic_ms());
    freshness_set_doubt(wall_freshness(wall), place, "follow", !fits || binding_is_stale(binding));
    if (is_news)
        freshness_renew(wall_freshness(wall), place, monotonic_ms());
}

static void show_on_line(struct terminal *terminal, const struct binding *binding, json_t *look)
{
    const char *text = content_string(look, "text");
    json_auto_t *patch = json_pack("{ss+}", binding->rule->place.key == 0 ? "line1" : "line2",
                                   binding_is_stale(binding) ? "(old) " : "", text ? text : "");
    struct problem unused;
    if (patch)
        terminal_restore(terminal, patch, &unused);
}

static void show(void *context, const struct binding *binding, json_t *look, bool is_news)
{
    struct bindings *bindings = context;
    if (binding->rule->target == FOR_KEY)
        show_on_key(bindings->settings.wall, binding, look, is_news);
    else if (binding->rule->target == FOR_TERMINAL_LINE)
        show_on_line(bindings->settings.terminal, binding, look);
}

static bool publish(void *context, const char *topic, const char *payload)
{
    struct bindings *bindings = context;
    return mqtt_client_publish(bridge_client(bindings->settings.bridge), topic, payload,
                               strlen(payload), MQTT_EVENT);
}

static void complain(void *context, const char *topic, const struct problem *problem)
{
    struct bindings *bindings = context;
    bridge_report_error(bindings->settings.bridge, topic, problem);
}

static void advance(void *context)
{
    struct bindings *bindings = context;
    uint64_t next_ms = NEVER;
    for (size_t i = 0; i < bindings->count; i++)
        next_ms = earlier(next_ms, binding_advance(&bindings->list[i], monotonic_ms()));
    timer_set(bindings->timer, next_ms);
    bindings->settings.wall_touched(bindings->settings.context);
}

static struct binding *find_actor(struct bindings *bindings, enum rule_target target,
                                  struct place place)
{
    for (size_t i = 0; i < bindings->count; i++) {
        const struct rule *rule = bindings->list[i].rule;
        if (rule->target == target && rule->place.page == place.page &&
            rule->place.key == place.key)
            return &bindings->list[i];
    }
    return NULL;
}

/* A press on a notice was meant for the notice. */
static void on_gesture(void *context, const struct gesture_report *report, json_t *event)
{
    (void)event;
    struct bindings *bindings = context;
    struct place place = {report->page, report->shown_key};
    struct binding *binding = report->marks.notice ? NULL : find_actor(bindings, FOR_KEY, place);
    if (!binding)
        return;
    json_t *content = pages_content(wall_pages(bindings->settings.wall), place);
    binding_gesture(binding, report->event, content_flag(content, "repeat"), report->time_ms,
                    monotonic_ms());
    timer_set(bindings->timer, 0);
}

static void on_terminal_report(void *context, enum terminal_report_kind kind, json_t *event,
                               uint64_t time_ms)
{
    struct bindings *bindings = context;
    unsigned key = (unsigned)json_integer_value(json_object_get(event, "key")) - 1;
    const char *type = content_string(event, "event_type");
    struct binding *binding = find_actor(bindings, FOR_TERMINAL_KEY, (struct place){0, key});
    if (kind != TERMINAL_EVENT || !type || !binding)
        return;
    bool repeats = terminal_settings(bindings->settings.terminal)->keys[key].wants_repeat;
    for (enum gesture_event each = 0; each < GESTURE_EVENT_COUNT; each++)
        if (strcmp(type, gesture_event_name(each)) == 0)
            binding_gesture(binding, each, repeats, time_ms, monotonic_ms());
    timer_set(bindings->timer, 0);
}

void bindings_set_link(struct bindings *bindings, bool up)
{
    if (!bindings)
        return;
    bindings->has_link = up;
    for (size_t i = 0; i < bindings->count; i++)
        binding_set_link(&bindings->list[i], up, monotonic_ms());
    timer_set(bindings->timer, bindings->count > 0 ? 0 : NEVER);
}

/* Doubts go by the names of pages, and so outlast the config that raised them. */
static void lift_doubts(struct wall *wall)
{
    const struct pages *pages = wall_pages(wall);
    for (struct place place = {0}; place.page < pages_count(pages); place.page++)
        for (place.key = 0; place.key < grid_keys(pages_grid(pages)); place.key++)
            if (freshness_has_doubts(wall_freshness(wall), place))
                freshness_set_doubt(wall_freshness(wall), place, "follow", false);
}

/* The same section, or the one that has been moved here. */
static const struct binding *forerunner(const struct bindings *old, const struct rule *rule)
{
    const struct binding *found = NULL;
    for (const struct binding *each = old->list; each < old->list + old->count; each++) {
        bool is_same_section = strcmp(rule->name, each->rule->name) == 0;
        bool is_alike = json_equal(rule->settings, each->rule->settings);
        if (is_same_section && is_alike)
            return each;
        if (is_alike || (is_same_section && !found))
            found = each;
    }
    return found;
}

static void take_over(struct bindings *bindings, const struct bindings *old)
{
    lift_doubts(bindings->settings.wall);
    for (size_t i = 0; i < bindings->count; i++) {
        const struct binding *before = forerunner(old, bindings->list[i].rule);
        if (before)
            binding_take_over(&bindings->list[i], before);
    }
}

static void end(struct bindings *bindings, bool has_bridge)
{
    if (!bindings)
        return;
    feeds_free(bindings->feeds, has_bridge);
    wall_stop_listening(&bindings->wall_listener);
    terminal_stop_listening(&bindings->terminal_listener);
    timer_free(bindings->timer);
    for (size_t i = 0; i < bindings->count; i++)
        binding_clear(&bindings->list[i]);
    rules_release(bindings->settings.rules);
    free(bindings);
}

struct bindings *bindings_new(struct event_base *loop, const struct bindings_settings *settings,
                              struct bindings *old, bool is_same_bridge)
{
    struct rules *rules = rules_hold(settings->rules);
    struct bindings *bindings =
        must_alloc(1, sizeof *bindings + rules->count * sizeof(struct binding));
    bindings->settings = *settings;
    bindings->calls = (struct binding_calls){bindings, show, publish, complain};
    bindings->timer = timer_new(loop, advance, bindings);
    bindings->count = rules->count;
    for (size_t i = 0; i < rules->count; i++)
        bindings->list[i] = (struct binding){.rule = &rules->list[i], .calls = &bindings->calls};
    if (old)
        take_over(bindings, old);

    struct feeds_settings feeds = {bridge_client(settings->bridge),
                                   settings->worker,
                                   settings->base,
                                   rules,
                                   bindings->list,
                                   settings->context,
                                   settings->wall_touched};
    bindings->feeds = feeds_new(&feeds);
    bindings->wall_listener = (struct wall_listener){.context = bindings, .on_gesture = on_gesture};
    bindings->terminal_listener =
        (struct terminal_listener){.context = bindings, .on_report = on_terminal_report};
    wall_listen(settings->wall, &bindings->wall_listener);
    terminal_listen(settings->terminal, &bindings->terminal_listener);
    bool has_link = old && is_same_bridge && old->has_link;
    end(old, is_same_bridge);
    bindings_set_link(bindings, has_link);
    return bindings;
}

void bindings_withdraw(struct bindings *bindings, const struct rules *as_configured)
{
    for (size_t i = 0; i < bindings->count; i++) {
        const struct rule *rule = bindings->list[i].rule;
        if (rule->target != FOR_KEY || json_equal(rule->settings, as_configured->list[i].settings))
            continue;
        json_auto_t *patch = must(json_object());
        const char *field;
        json_t *value;
        json_object_foreach (rule->resting, field, value)
            json_object_set(patch, field, json_null());
        wall_patch_own(bindings->settings.wall, rule->place, patch, monotonic_ms());
    }
}

void bindings_free(struct bindings *bindings)
{
    end(bindings, false);
}

json_t *bindings_collect(const struct bindings *bindings)
{
    json_auto_t *all = must(json_object());
    for (size_t i = 0; i < bindings->count; i++)
        json_object_set_new(all, bindings->list[i].rule->name, binding_collect(&bindings->list[i]));
    return json_object_size(all) > 0 ? json_incref(all) : NULL;
}

void bindings_restore(struct bindings *bindings, json_t *stored)
{
    for (size_t i = 0; i < bindings->count; i++)
        binding_restore(&bindings->list[i], json_object_get(stored, bindings->list[i].rule->name));
}
