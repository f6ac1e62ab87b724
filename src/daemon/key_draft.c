#include "daemon/key_draft.h"

#include "base/memory.h"
#include "binding/trial.h"
#include "daemon/made_keys.h"
#include "message/content.h"
#include "message/payload.h"
#include "wall/appearance.h"
#include "web/preview.h"

#include <stdlib.h>

#define MOST_FOUND 60

json_t *key_draft_search(struct devices *devices, const json_t *question)
{
    const char *words = content_string(question, "query");
    json_t *found = catalog_search(devices_browse(devices), words ? words : "",
                                   content_flag(question, "all"), MOST_FOUND);
    for (size_t i = 0; i < json_array_size(found); i++)
        json_object_del(json_array_get(found, i), "settings");
    return must(
        json_pack("{so sb}", "devices", found, "has_more", json_array_size(found) == MOST_FOUND));
}

static json_t *describe_message(const struct peek *peek)
{
    char *text = peek->payload ? payload_decode(peek->payload, peek->size) : NULL;
    json_t *message = json_pack("{ss sI ss*}", "topic", peek->topic, "size", (json_int_t)peek->size,
                                "payload", text);
    free(text);
    return message;
}

/* Only what a device has announced is asked: a topic that is being typed could be anything. */
static json_t *try_rule(const struct draft_sources *sources, const struct rule *rule, bool may_ask,
                        json_t *answer, struct problem *problem)
{
    struct peek peek = {0};
    if (rule->follow)
        peek =
            peeks_look(sources->peeks, rule->follow, may_ask ? rule->ask : NULL, rule->ask_payload);
    json_object_set_new(answer, "follow", json_string(rule->follow));
    if (peek.topic)
        json_object_set_new(answer, "heard", describe_message(&peek));
    json_auto_t *result = trial_run(rule, peek.topic, peek.payload, peek.size, problem);
    json_object_set(answer, "value", json_object_get(result, "value"));
    json_object_set(answer, "sends", json_object_get(result, "sends"));
    return json_incref(json_object_get(result, "look"));
}

/* A new patch, or NULL. */
static json_t *look_of(const struct draft_sources *sources, const struct rule *rule, json_t *answer,
                       struct problem *problem)
{
    const char *device = content_string(rule->settings, "device");
    if (!device)
        return try_rule(sources, rule, false, answer, problem);
    devices_browse(sources->devices);
    json_auto_t *record = devices_look_up(sources->devices, device, problem);
    json_t *supplied = json_object_get(record, "settings");
    if (!supplied) {
        problem_within(problem, "device");
        return NULL;
    }
    json_object_set(answer, "supplied", supplied);
    struct rules *rules = rules_new();
    bool may_ask =
        !json_object_get(rule->settings, "ask") && !json_object_get(rule->settings, "ask_payload");
    json_t *look = rules_add_device(rules, rule, supplied, problem)
                       ? try_rule(sources, rules->list, may_ask, answer, problem)
                       : NULL;
    rules_release(rules);
    return look;
}

static struct key_set read_alone(const struct draft_sources *sources, struct place place,
                                 json_t *settings, json_t *faults)
{
    const struct pages *pages = wall_pages(sources->wall);
    json_auto_t *sections = must(json_object());
    for (unsigned page = 0; page < pages_count(pages); page++)
        sections_add_page(sections, pages_name(pages, page));
    char *number = must_format("%u", place.key + 1);
    json_object_set(sections_page(sections, pages_name(pages, place.page)), number, settings);
    free(number);
    return key_set_read(sources->config, sections, faults);
}

static void draw(const struct draft_sources *sources, struct key_set set, struct place place,
                 uint32_t age_ms, json_t *answer, struct problem *problem)
{
    bool has_rule = set.rules->count > 0 && set.rules->list[0].target == FOR_KEY;
    json_auto_t *look =
        has_rule ? look_of(sources, set.rules->list, answer, problem) : must(json_object());
    if (!look || !pages_check(set.pages, place, look, problem))
        return;
    pages_patch_own(set.pages, place, look);
    json_t *content = pages_content(set.pages, place);
    struct problem verdict = {0};
    appearance_check_icon(sources->config->painter, content, &verdict);
    *problem = verdict;
    json_object_update_new(answer, preview_draw_content(sources->wall, content, age_ms));
}

json_t *key_draft_show(const struct draft_sources *sources, json_t *question,
                       struct problem *problem)
{
    json_t *settings = json_object_get(question, "settings");
    struct place place;
    if (!made_keys_find_place(sources->wall, question, &place, problem) ||
        !sections_check_settings(settings, problem))
        return NULL;
    json_auto_t *faults = must(json_object());
    struct key_set set = read_alone(sources, place, settings, faults);
    json_t *answer = must(json_object());
    uint32_t age_ms = (uint32_t)json_integer_value(json_object_get(question, "age_ms"));
    if (made_keys_check_faults(faults, problem))
        draw(sources, set, place, age_ms, answer, problem);
    key_set_free(set);
    return answer;
}
