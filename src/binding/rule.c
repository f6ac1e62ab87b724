#include "binding/rule.h"

#include "base/memory.h"
#include "base/names.h"
#include "base/text.h"
#include "message/content.h"
#include "message/payload.h"
#include "message/values.h"
#include "mqtt/client.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define USUAL_ANSWER_S 5
#define MAX_DECIMALS 9

static const char *const setting_names[] = {
    "follow",      "value",           "only_if",      "history",
    "unit",        "decimals",        "availability", "ask",
    "ask_payload", "ask_every",       "to",           "send",
    "step",        "cycle",           "range",        "long_to",
    "long_send",   "long_step",       "long_cycle",   "double_to",
    "double_send", "double_step",     "double_cycle", "answer_within",
    "device",      "offline_payload",
};

const char *rule_setting_at(size_t index)
{
    return index < COUNT_OF(setting_names) ? setting_names[index] : NULL;
}

const char *rule_setting_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(setting_names); i++)
        if (names_match(name, setting_names[i]))
            return setting_names[i];
    return NULL;
}

static json_t *given(const struct rule *rule, const char *name)
{
    return json_object_get(rule->settings, name);
}

static const char *text_of(const struct rule *rule, const char *name)
{
    return json_string_value(given(rule, name));
}

static bool blame(struct problem *problem, const char *name, const char *cause)
{
    problem_set(problem, "%s", cause);
    return problem_within(problem, name);
}

static bool read_wording(const struct rule *rule, const char *name, struct wording *wording,
                         struct problem *problem)
{
    wording->text = text_of(rule, name);
    if (!rule->follow || !wording->text || !template_is_in(wording->text))
        return true;
    wording->template = template_parse(wording->text, problem);
    return wording->template || problem_within(problem, name);
}

bool rule_check_destination(const char *topic, struct problem *problem)
{
    if (strpbrk(topic, "+#"))
        return problem_set(problem, "a message cannot be sent to a topic with + or #");
    return mqtt_check_filter(topic, problem);
}

static bool check_topic(const struct rule *rule, const char *name, bool is_filter,
                        struct problem *problem)
{
    const char *topic = text_of(rule, name);
    if (!topic)
        return true;
    return (is_filter ? mqtt_check_filter(topic, problem)
                      : rule_check_destination(topic, problem)) ||
           problem_within(problem, name);
}

static bool read_availability(struct rule *rule, struct problem *problem)
{
    const char *text = text_of(rule, "availability");
    if (!text)
        return true;
    rule->availability = *text == '[' ? json_loads(text, 0, NULL) : json_pack("[s]", text);
    size_t count = json_array_size(rule->availability);
    if (count == 0 || count > MAX_AVAILABILITY_TOPICS)
        return blame(problem, "availability", "expected a topic, or up to four as [\"a\", \"b\"]");
    for (size_t i = 0; i < count; i++) {
        const char *topic = json_string_value(json_array_get(rule->availability, i));
        if (!mqtt_check_filter(topic ? topic : "", problem))
            return problem_within(problem, "availability");
    }
    return true;
}

static bool read_duration(const struct rule *rule, const char *name, double *seconds,
                          struct problem *problem)
{
    const char *text = text_of(rule, name);
    if (text && strcmp(text, "0") == 0)
        *seconds = 0;
    else if (text && !value_as_duration(given(rule, name), seconds, problem))
        return problem_within(problem, name);
    return true;
}

static bool read_range(struct rule *rule, struct problem *problem)
{
    if (!given(rule, "range"))
        return true;
    json_auto_t *ends = value_to_list(given(rule, "range"), " ,", problem);
    return (json_array_size(ends) == 2 &&
            value_as_number(json_array_get(ends, 0), -LARGEST_STEP, LARGEST_STEP, &rule->least,
                            problem) &&
            value_as_number(json_array_get(ends, 1), rule->least, LARGEST_STEP, &rule->most,
                            problem)) ||
           blame(problem, "range", "expected the least and the most, as in 5, 25");
}

static bool read_step(const char *text, struct action *action, struct problem *problem)
{
    const char *sign = strncmp(text, "+-", 2) == 0 ? "+-" : "±";
    action->alternates = strncmp(text, sign, strlen(sign)) == 0;
    json_auto_t *number = must(json_string_nocheck(text + (action->alternates ? strlen(sign) : 0)));
    return value_as_number(number, -LARGEST_STEP, LARGEST_STEP, &action->step, problem) &&
           (action->step != 0 || problem_set(problem, "a step cannot be 0"));
}

/* Numbers and booleans keep their kind, for a `send` that is JSON. */
static bool read_cycle(json_t *text, struct action *action, struct problem *problem)
{
    json_auto_t *items = value_to_list(text, ",", problem);
    action->cycle = must(json_array());
    for (size_t i = 0; i < json_array_size(items); i++) {
        json_auto_t *item = value_to_text(json_array_get(items, i), problem);
        if (!json_is_string(item))
            return problem_set(problem, "item %zu is not a word or a number", i + 1);
        json_auto_t *typed = json_loads(json_string_value(item), JSON_DECODE_ANY, NULL);
        bool is_typed = json_is_number(typed) || json_is_boolean(typed);
        json_array_append(action->cycle, is_typed ? typed : item);
    }
    return json_array_size(items) >= 2 ||
           problem_set(problem, "expected two or more values with commas between them");
}

static bool read_action(struct rule *rule, enum trigger trigger, struct problem *problem)
{
    static const char *const names[TRIGGER_COUNT][4] = {
        {"to", "send", "step", "cycle"},
        {"long_to", "long_send", "long_step", "long_cycle"},
        {"double_to", "double_send", "double_step", "double_cycle"},
    };
    const char *const *own = names[trigger];
    const char *first = NULL;
    for (size_t i = 0; !first && i < COUNT_OF(names[0]); i++)
        first = given(rule, own[i]) ? own[i] : NULL;
    if (!first)
        return true;

    struct action *action = &rule->actions[trigger];
    const char *to = given(rule, own[0]) ? own[0] : "to";
    if (!given(rule, to))
        return blame(problem, first, "this needs `to`, the topic to send to");
    if (!read_wording(rule, to, &action->to, problem) ||
        (!action->to.template && !check_topic(rule, to, false, problem)) ||
        !read_wording(rule, given(rule, own[1]) ? own[1] : "send", &action->send, problem))
        return false;

    bool has_own_next = given(rule, own[2]) || given(rule, own[3]);
    if (!has_own_next && given(rule, own[1]) && !action->send.template)
        return true; /* a fixed message has no use for the tap's next value */
    const char *step = has_own_next ? own[2] : "step";
    const char *cycle = has_own_next ? own[3] : "cycle";
    if (given(rule, step) && given(rule, cycle))
        return blame(problem, cycle, "give a step or a cycle, not both");
    if (given(rule, step))
        return read_step(text_of(rule, step), action, problem) || problem_within(problem, step);
    return !given(rule, cycle) || read_cycle(given(rule, cycle), action, problem) ||
           problem_within(problem, cycle);
}

static bool check_needs(const struct rule *rule, struct problem *problem)
{
    static const char *const for_following[] = {
        "value", "only_if",   "history",    "unit",        "decimals",     "step",
        "cycle", "long_step", "long_cycle", "double_step", "double_cycle",
    };
    for (size_t i = 0; !rule->follow && i < COUNT_OF(for_following); i++)
        if (given(rule, for_following[i]))
            return blame(problem, for_following[i], "this needs `follow`, the topic of the value");
    if (!rule->ask && (given(rule, "ask_payload") || given(rule, "ask_every")))
        return blame(problem, given(rule, "ask_every") ? "ask_every" : "ask_payload",
                     "this needs `ask`, the topic to ask on");
    if (rule->only_if.text && !rule->only_if.template)
        return blame(problem, "only_if", "expected a template, as in {{ value != 'idle' }}");
    return true;
}

static bool read_fields(struct rule *rule, json_t *plain, struct problem *problem)
{
    static const char *const always_shown[] = {"text", "color", "invert"};
    for (size_t i = 0; i < COUNT_OF(always_shown); i++) {
        json_t *value = json_object_get(plain, always_shown[i]);
        json_object_set(rule->resting, always_shown[i], value ? value : json_null());
    }
    json_object_update(rule->resting, plain);
    rule->fields = must_alloc(json_object_size(rule->settings) + 1, sizeof *rule->fields);
    const char *name;
    json_t *text;
    json_object_foreach (rule->settings, name, text) {
        if (rule_setting_named(name))
            continue;
        json_auto_t *reset = fields_read_one(&content_fields, name, json_null(), problem);
        if (!reset)
            return false;
        json_auto_t *source = payload_from_bare_text(json_string_value(text));
        struct template *template = template_parse(json_string_value(source), problem);
        if (!template)
            return problem_within(problem, name);
        json_object_update(rule->resting, reset);
        rule->fields[rule->field_count++] = (struct templated_field){name, template};
    }
    return true;
}

static bool read_decimals(struct rule *rule, struct problem *problem)
{
    double decimals = -1;
    if (given(rule, "decimals") &&
        !value_as_number(given(rule, "decimals"), 0, MAX_DECIMALS, &decimals, problem))
        return problem_within(problem, "decimals");
    rule->decimals = (int)decimals;
    return true;
}

/* Its other settings can be judged only beside those of its device. */
static bool await_device(struct rule *rule, json_t *plain, struct problem *problem)
{
    if (!content_string(rule->settings, "device"))
        return blame(problem, "device", "expected a name from `screenkeyd devices`");
    if (!read_fields(rule, plain, problem))
        return false;
    json_object_set_new(rule->resting, "text", json_sprintf("No %.60s", text_of(rule, "device")));
    return true;
}

static bool read_rule(struct rule *rule, json_t *plain, struct problem *problem)
{
    if (given(rule, "device"))
        return await_device(rule, plain, problem);
    rule->follow = text_of(rule, "follow");
    rule->offline_payload = text_of(rule, "offline_payload");
    rule->unit = text_of(rule, "unit");
    rule->ask = text_of(rule, "ask");
    rule->ask_payload = text_of(rule, "ask_payload");
    rule->answer_within_s = rule->follow ? USUAL_ANSWER_S : 0;
    rule->expires = json_object_get(plain, "expire_after") != NULL;
    return check_topic(rule, "follow", true, problem) && read_availability(rule, problem) &&
           check_topic(rule, "ask", false, problem) &&
           read_wording(rule, "value", &rule->value, problem) &&
           read_wording(rule, "only_if", &rule->only_if, problem) && check_needs(rule, problem) &&
           read_duration(rule, "history", &rule->history_s, problem) &&
           read_duration(rule, "ask_every", &rule->ask_every_s, problem) &&
           read_duration(rule, "answer_within", &rule->answer_within_s, problem) &&
           read_decimals(rule, problem) && read_range(rule, problem) &&
           read_fields(rule, plain, problem) && read_action(rule, ON_TAP, problem) &&
           read_action(rule, ON_LONG, problem) && read_action(rule, ON_DOUBLE, problem);
}

bool rules_add(struct rules *rules, enum rule_target target, struct place place, const char *name,
               json_t *settings, json_t *plain, struct problem *problem)
{
    rules->list = must(realloc(rules->list, (rules->count + 1) * sizeof *rules->list));
    struct rule *rule = &rules->list[rules->count++];
    *rule = (struct rule){.target = target,
                          .place = place,
                          .name = must_strdup(name),
                          .settings = json_incref(settings),
                          .plain = json_incref(plain),
                          .resting = must(json_object()),
                          .least = -INFINITY,
                          .most = INFINITY};
    return read_rule(rule, plain, problem);
}

void rules_add_copy(struct rules *rules, const struct rule *rule)
{
    struct problem none;
    rules_add(rules, rule->target, rule->place, rule->name, rule->settings, rule->plain, &none);
}

struct rules *rules_new(void)
{
    return rules_hold(must_alloc(1, sizeof(struct rules)));
}

struct rules *rules_hold(struct rules *rules)
{
    rules->holders++;
    return rules;
}

static void clear_rule(struct rule *rule)
{
    for (struct action *action = rule->actions; action < rule->actions + TRIGGER_COUNT; action++) {
        template_free(action->to.template);
        template_free(action->send.template);
        json_decref(action->cycle);
    }
    for (size_t i = 0; i < rule->field_count; i++)
        template_free(rule->fields[i].template);
    template_free(rule->value.template);
    template_free(rule->only_if.template);
    json_decref(rule->availability);
    json_decref(rule->resting);
    json_decref(rule->settings);
    json_decref(rule->plain);
    free(rule->fields);
    free(rule->name);
}

static bool has_setting(json_t *settings, const char *wanted)
{
    const char *name;
    json_t *value;
    json_object_foreach (settings, name, value)
        if (names_match(name, wanted))
            return true;
    return false;
}

bool rules_add_device(struct rules *rules, const struct rule *own, json_t *supplied,
                      struct problem *problem)
{
    json_auto_t *settings = must(own->settings ? json_copy(own->settings) : json_object());
    json_auto_t *plain = must(json_object());
    const char *name;
    json_t *text;
    json_object_foreach (supplied, name, text) {
        if (!json_is_string(text) || has_setting(own->settings, name) ||
            json_object_get(own->plain, name))
            continue;
        if (rule_setting_named(name) || template_is_in(json_string_value(text))) {
            json_object_set(settings, name, text);
            continue;
        }
        json_auto_t *patch = fields_read_one(&content_fields, name, text, problem);
        if (!patch)
            return false;
        json_object_update(plain, patch);
    }
    json_object_del(settings, "device");
    json_auto_t *content = fields_patched(&content_fields, plain, own->plain ? own->plain : plain);
    if (rules_add(rules, own->target, own->place, own->name, settings, content, problem))
        return true;
    clear_rule(&rules->list[--rules->count]);
    return false;
}

void rules_release(struct rules *rules)
{
    if (!rules || --rules->holders > 0)
        return;
    for (size_t i = 0; i < rules->count; i++)
        clear_rule(&rules->list[i]);
    free(rules->list);
    free(rules);
}
