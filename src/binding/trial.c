#include "binding/trial.h"

#include "base/memory.h"
#include "binding/binding.h"

#include <string.h>

struct outcome {
    json_t *sends;
    const char *gesture;
};

static void show_nothing(void *context, const struct binding *binding, json_t *look, bool is_news)
{
    (void)context, (void)binding, (void)look, (void)is_news;
}

static bool note_message(void *context, const char *topic, const char *payload)
{
    const struct outcome *outcome = context;
    json_object_set_new(outcome->sends, outcome->gesture,
                        json_pack("{ssss}", "to", topic, "send", payload));
    return true;
}

static void note_failure(void *context, const char *topic, const struct problem *problem)
{
    (void)topic;
    const struct outcome *outcome = context;
    const char *after_heading = strstr(problem->message, "] ") + strlen("] ");
    json_object_set_new(outcome->sends, outcome->gesture, json_string(after_heading));
}

static json_t *try_gestures(const struct rule *rule, const struct key_reading *reading)
{
    static const enum gesture_event events[] = {GESTURE_PRESS, GESTURE_SINGLE, GESTURE_LONG,
                                                GESTURE_DOUBLE};
    json_t *sends = must(json_object());
    for (size_t i = 0; i < COUNT_OF(events); i++) {
        struct outcome outcome = {sends, gesture_event_name(events[i])};
        struct binding_calls calls = {&outcome, show_nothing, note_message, note_failure};
        struct binding binding = {.rule = rule, .calls = &calls};
        binding_hear(&binding, reading, &(struct arrival){.topic = rule->follow});
        binding_gesture(&binding, events[i], false, 0, 0);
        binding_clear(&binding);
    }
    return sends;
}

json_t *trial_run(const struct rule *rule, const char *topic, const void *payload, size_t size,
                  struct problem *problem)
{
    struct key_reading reading = {.kind = payload ? READING_REFUSED : READING_SKIPPED};
    json_auto_t *message = payload ? reading_parse(topic, payload, size, &reading.problem) : NULL;
    if (message)
        reading_take(rule, message, &reading);
    json_t *result = NULL;
    if (reading.kind == READING_REFUSED) {
        *problem = reading.problem;
    } else {
        json_t *names = reading.kind == READING_TAKEN ? reading.names : NULL;
        json_t *look = must(json_copy(rule->resting));
        json_object_update(look, reading.look);
        result =
            must(json_pack("{so sO* so}", "look", look, "value", json_object_get(names, "value"),
                           "sends", try_gestures(rule, &reading)));
    }
    reading_clear(&reading);
    return result;
}
