/* What the config says that a key follows and does. Once read, any thread may use it. */
#pragma once

#include "template/template.h"
#include "wall/pages.h"

#define MAX_AVAILABILITY_TOPICS 4
#define LARGEST_STEP 1e12 /* and end of a range */

enum rule_target {
    FOR_KEY,
    FOR_TERMINAL_KEY,
    FOR_TERMINAL_LINE,
};

enum trigger {
    ON_TAP,
    ON_LONG,
    ON_DOUBLE,
    TRIGGER_COUNT,
};

/* A setting that may be a template. `text` is NULL if it is not given. */
struct wording {
    const char *text;
    struct template *template;
};

struct action {
    struct wording to; /* not given: the gesture does nothing */
    struct wording send;
    double step;
    bool alternates;
    json_t *cycle;
};

struct rule {
    enum rule_target target;
    struct place place; /* on the terminal, `key` is its key or line */
    char *name;         /* as its section is called */
    json_t *settings;   /* as written */
    json_t *plain;      /* the rest of the content that the config gives */

    const char *follow;
    json_t *availability; /* an array of topics */
    const char *offline_payload;
    struct wording value;
    struct wording only_if;
    const char *unit;
    int decimals; /* -1: as they come */
    double history_s;
    bool expires;

    json_t *resting; /* a patch that undoes all that following may show */
    size_t field_count;
    struct templated_field {
        const char *name;
        struct template *template;
    } * fields;

    const char *ask;
    const char *ask_payload;
    double ask_every_s;

    struct action actions[TRIGGER_COUNT];
    double least, most;
    double answer_within_s; /* 0: no answer is expected */
};

struct rules {
    _Atomic unsigned holders;
    size_t count;
    struct rule *list;
};

/* Refuses a topic that cannot be published to. */
bool rule_check_destination(const char *topic, struct problem *problem);

struct rules *rules_new(void);
struct rules *rules_hold(struct rules *rules);

/* Takes NULL. */
void rules_release(struct rules *rules);

/* The proper name of a setting that only a rule has, or NULL. The second lists them, for hints. */
const char *rule_setting_named(const char *name);
const char *rule_setting_at(size_t index);

/* `settings` holds the text of each such setting and of each field that is a template, and `plain`
 * the rest of the key's content. On failure, the problem's field is the setting at fault. */
bool rules_add(struct rules *rules, enum rule_target target, struct place place, const char *name,
               json_t *settings, json_t *plain, struct problem *problem);

/* Of a rule that has been read before. */
void rules_add_copy(struct rules *rules, const struct rule *rule);

/* Adds `own` with the settings that its device supplies, where it has none itself. On failure it
 * adds nothing. */
bool rules_add_device(struct rules *rules, const struct rule *own, json_t *supplied,
                      struct problem *problem);
