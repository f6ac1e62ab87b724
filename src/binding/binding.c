#include "binding/binding.h"

#include "base/clock.h"
#include "base/memory.h"
#include "binding/action.h"
#include "binding/history.h"
#include "message/content.h"

#include <math.h>

#define MAX_STORED_BYTES 8192 /* room for a compact picture */

static void replace(json_t **slot, json_t *value)
{
    json_decref(*slot);
    *slot = value;
}

static uint64_t after(uint64_t now_ms, double seconds)
{
    return now_ms + (uint64_t)llround(seconds * MS_PER_S);
}

static json_t *value_of(const struct binding *binding)
{
    return json_object_get(binding->names, "value");
}

/* A new object: the last message's names and one more. */
static json_t *names_with(const struct binding *binding, const char *name, json_t *value)
{
    json_t *names = must(binding->names ? json_copy(binding->names) : json_object());
    json_object_set(names, name, value);
    return names;
}

void binding_clear(struct binding *binding)
{
    json_decref(binding->names);
    json_decref(binding->look);
    json_decref(binding->history);
    json_decref(binding->complaints);
    json_decref(binding->sent);
}

bool binding_is_stale(const struct binding *binding)
{
    return binding->is_unheard || binding->offline || binding->is_unreadable;
}

static void lay_on(json_t *look, const char *field, json_t *value)
{
    struct problem unused;
    json_auto_t *patch = value ? fields_read_one(&content_fields, field, value, &unused) : NULL;
    json_object_update(look, patch);
}

static void show(const struct binding *binding, bool is_news)
{
    json_auto_t *look = must(json_copy(binding->rule->resting));
    json_object_update(look, binding->look);
    lay_on(look, "graph", json_object_get(binding->history, "points"));
    if (binding->sent) {
        struct problem unused;
        json_auto_t *names = names_with(binding, "value", binding->sent);
        json_auto_t *expected = reading_look(binding->rule, names, &unused);
        json_object_update(look, expected);
    }
    if (binding->pending_until_ms)
        json_object_set_new(look, "invert", json_boolean(!content_flag(look, "invert")));
    if (binding->failure) {
        json_object_set_new(look, "text", json_string(binding->failure));
        json_object_set_new(look, "color", json_string("red"));
    }
    binding->calls->show(binding->calls->context, binding, look, is_news);
}

void binding_show(const struct binding *binding)
{
    show(binding, false);
}

static void complain(const struct binding *binding, const char *topic, const struct problem *cause)
{
    struct problem problem;
    problem_set(&problem, "[%s] %s", binding->rule->name, cause->message);
    if (cause->field[0])
        problem_within(&problem, cause->field);
    binding->calls->complain(binding->calls->context, topic, &problem);
}

static void stop_waiting(struct binding *binding)
{
    binding->pending_until_ms = 0;
    replace(&binding->sent, NULL);
}

static void refuse(struct binding *binding, const char *topic, const struct problem *problem)
{
    if (!binding->complaints)
        binding->complaints = must(json_object());
    if (!json_object_get(binding->complaints, problem->field))
        complain(binding, topic, problem);
    json_object_set_nocheck(binding->complaints, problem->field, json_true());
    binding->is_unreadable = true;
    show(binding, false);
}

void binding_hear(struct binding *binding, const struct key_reading *reading,
                  const struct arrival *arrival)
{
    const struct rule *rule = binding->rule;
    if (reading->kind == READING_REFUSED)
        refuse(binding, arrival->topic, &reading->problem);
    if (reading->kind != READING_TAKEN)
        return;
    bool is_news = !arrival->retained || !binding->names || arrival->digest != binding->digest;
    if (is_news && rule->history_s > 0)
        replace(&binding->history,
                history_add(binding->history, rule->history_s, arrival->unix_s,
                            json_object_get(reading->names, "value"), !binding_is_stale(binding)));
    binding->digest = arrival->digest;
    replace(&binding->names, json_incref(reading->names));
    if (!binding->look)
        binding->look = must(json_object());
    json_object_update(binding->look, reading->look);
    binding->is_restored &= !is_news;
    binding->is_unheard = binding->is_restored && rule->expires;
    binding->is_unreadable = false;

    binding->had_answer |= is_news;
    bool is_answer = !binding->sent || action_values_match(binding->sent, value_of(binding));
    if (is_news && is_answer)
        stop_waiting(binding);
    show(binding, is_news);
}

static void ask(struct binding *binding, uint64_t now_ms)
{
    const struct rule *rule = binding->rule;
    if (!rule->ask)
        return;
    binding->calls->publish(binding->calls->context, rule->ask,
                            rule->ask_payload ? rule->ask_payload : "");
    binding->next_ask_ms = rule->ask_every_s > 0 ? after(now_ms, rule->ask_every_s) : 0;
}

void binding_set_offline(struct binding *binding, size_t topic, bool offline, uint64_t now_ms)
{
    bool was_offline = binding->offline;
    binding->offline = (binding->offline & ~(1U << topic)) | (unsigned)offline << topic;
    if (was_offline && !binding->offline)
        ask(binding, now_ms);
    show(binding, false);
}

void binding_set_link(struct binding *binding, bool up, uint64_t now_ms)
{
    if (up)
        ask(binding, now_ms);
    else
        binding->is_unheard = binding->names != NULL;
    show(binding, false);
}

static void fail(struct binding *binding, const char *failure, uint64_t now_ms)
{
    stop_waiting(binding);
    binding->failure = failure;
    binding->failure_until_ms = now_ms + FAILURE_SHOWN_MS;
}

static bool publish(struct binding *binding, const struct action *action, json_t *next,
                    struct problem *problem)
{
    json_auto_t *names = names_with(binding, "next", next);
    json_auto_t *topic = action_topic(action, names, problem);
    json_auto_t *payload = topic ? action_payload(action, names, problem) : NULL;
    return payload && (binding->calls->publish(binding->calls->context, json_string_value(topic),
                                               json_string_value(payload)) ||
                       problem_set(problem, "there is no broker"));
}

static bool act(struct binding *binding, const struct action *action, bool is_new_gesture,
                uint64_t now_ms, struct problem *problem)
{
    const struct rule *rule = binding->rule;
    json_t *from = binding->sent ? binding->sent : value_of(binding);
    json_auto_t *next = NULL;
    if (action_has_next(action)) {
        if (is_new_gesture && action->alternates)
            binding->backwards = binding->turns_round;
        next = action_next(rule, action, from, binding->backwards, problem);
        if (is_new_gesture && action->alternates && action_values_match(next, from)) {
            binding->backwards = !binding->backwards; /* it is at that end already */
            replace(&next, action_next(rule, action, from, binding->backwards, problem));
        }
        binding->turns_round = !binding->backwards;
        if (!next || action_values_match(next, from))
            return next != NULL;
    }
    if (!publish(binding, action, next, problem))
        return false;
    replace(&binding->sent, rule->answer_within_s > 0 ? json_incref(next) : NULL);
    binding->pending_until_ms =
        rule->answer_within_s > 0 ? after(now_ms, rule->answer_within_s) : now_ms + PRESS_FLASH_MS;
    binding->had_answer = rule->answer_within_s == 0;
    binding->failure = NULL;
    return true;
}

void binding_gesture(struct binding *binding, enum gesture_event event, bool is_repeating,
                     uint64_t time_ms, uint64_t now_ms)
{
    const struct action *action = action_for(binding->rule, event, is_repeating);
    if (!action)
        return;
    bool is_new_gesture =
        event != GESTURE_REPEAT && (event != GESTURE_LONG || action != binding->rule->actions);
    struct problem problem;
    bool is_sent = now_ms > time_ms + PRESS_FRESH_MS
                       ? problem_set(&problem, "the press was too old by the time it was seen")
                       : act(binding, action, is_new_gesture, now_ms, &problem);
    if (!is_sent) {
        if (!binding->failure)
            complain(binding, action->to.text, &problem);
        fail(binding, "Not sent", now_ms);
    }
    show(binding, false);
}

uint64_t binding_advance(struct binding *binding, uint64_t now_ms)
{
    if (binding->pending_until_ms && now_ms >= binding->pending_until_ms) {
        if (!binding->had_answer)
            fail(binding, "No answer", now_ms);
        stop_waiting(binding);
        show(binding, false);
    }
    if (binding->failure && now_ms >= binding->failure_until_ms) {
        binding->failure = NULL;
        show(binding, false);
    }
    if (binding->next_ask_ms && now_ms >= binding->next_ask_ms)
        ask(binding, now_ms);
    uint64_t next_ms = binding->pending_until_ms ? binding->pending_until_ms : NEVER;
    next_ms = earlier(next_ms, binding->failure ? binding->failure_until_ms : NEVER);
    return earlier(next_ms, binding->next_ask_ms ? binding->next_ask_ms : NEVER);
}

/* What has to stay the same for an old value to be this key's. */
static json_t *subject_of(const struct rule *rule)
{
    return must(json_pack("[s?s?]", rule->follow, rule->value.text));
}

static bool is_small(const json_t *json)
{
    return json_dumpb(json, NULL, 0, JSON_COMPACT) <= MAX_STORED_BYTES;
}

json_t *binding_collect(const struct binding *binding)
{
    if (!binding->names)
        return NULL;
    json_auto_t *names = must(json_copy(binding->names));
    if (!is_small(names))
        json_object_del(names, "value_json");
    if (!is_small(names))
        return NULL;
    return json_pack("{sosOsO*sI}", "of", subject_of(binding->rule), "names", names, "history",
                     binding->history, "digest", (json_int_t)binding->digest);
}

static void resume(struct binding *binding, json_t *names, json_t *history, uint32_t digest)
{
    struct problem unused;
    replace(&binding->names, json_incref(names));
    replace(&binding->look, reading_look(binding->rule, names, &unused));
    replace(&binding->history, binding->rule->history_s > 0 ? json_incref(history) : NULL);
    binding->digest = digest;
}

void binding_restore(struct binding *binding, json_t *stored)
{
    json_auto_t *subject = subject_of(binding->rule);
    json_t *names = json_object_get(stored, "names");
    if (!json_equal(subject, json_object_get(stored, "of")) || !json_object_get(names, "value"))
        return;
    resume(binding, names, json_object_get(stored, "history"),
           (uint32_t)json_integer_value(json_object_get(stored, "digest")));
    binding->is_unheard = binding->is_restored = true;
    show(binding, false);
}

void binding_take_over(struct binding *binding, const struct binding *old)
{
    json_auto_t *subject = subject_of(binding->rule);
    json_auto_t *old_subject = subject_of(old->rule);
    if (json_equal(binding->rule->availability, old->rule->availability))
        binding->offline = old->offline;
    if (!old->names || !json_equal(subject, old_subject))
        return;
    resume(binding, old->names, old->history, old->digest);
    binding->is_unheard = old->is_unheard;
    binding->is_restored = old->is_restored;
}
