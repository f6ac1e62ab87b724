#include "binding/binding.h"

#include "base/clock.h"
#include "base/memory.h"
#include "binding/action.h"
#include "binding/history.h"
#include "binding/path.h"
#include "entity/readout.h"
#include "message/content.h"

#include <math.h>
#include <stdlib.h>

#define DATE_CHECK_MS 60000

static void replace_with_new(json_t **slot, json_t *value)
{
    json_decref(*slot);
    *slot = value;
}

static uint64_t after(uint64_t now_ms, double seconds)
{
    return now_ms + (uint64_t)llround(seconds * MS_PER_S);
}

static void tell_change(struct binding *binding)
{
    binding->calls->changed(binding->calls->context, binding);
}

static void stop_waiting(struct binding *binding)
{
    json_decref(binding->wait.expectation);
    json_decref(binding->wait.topic);
    binding->wait = (struct wait){0};
}

struct binding *binding_new(struct rule *rule, const char *heading,
                            const struct binding_calls *calls)
{
    struct binding *binding = must_alloc(1, sizeof *binding);
    binding->rule = rule_hold(rule);
    binding->heading = must_strdup(heading);
    binding->calls = calls;
    binding->look = rule->entity ? reading_look(rule, NULL, &(struct problem){0}) : NULL;
    /* The time 1 is in the past, so a text that depends on the date is checked at once. */
    binding->next_look_ms = readout_depends_on_date(rule->entity);
    return binding_hold(binding);
}

struct binding *binding_hold(struct binding *binding)
{
    binding->holders++;
    return binding;
}

void binding_release(struct binding *binding)
{
    if (!binding || --binding->holders > 0)
        return;
    stop_waiting(binding);
    json_decref(binding->names);
    json_decref(binding->look);
    json_decref(binding->history);
    json_decref(binding->complaints);
    json_decref(binding->missing_value_note);
    rule_release(binding->rule);
    free(binding->heading);
    free(binding);
}

/* The key's look */

bool binding_is_offline(const struct binding *binding)
{
    return binding->offline &&
           !(binding->online && entity_is(binding->rule->entity, "availability_mode", "any"));
}

unsigned binding_stale_reasons(const struct binding *binding)
{
    unsigned reasons = binding_is_offline(binding) ? STALE_OFFLINE : 0;
    if (binding->value_state == VALUE_UNREADABLE)
        return reasons | STALE_UNREADABLE;
    bool needs_value = binding->rule->follow || binding->rule->device;
    bool is_unconfirmed =
        binding->value_state != VALUE_CURRENT ||
        (binding->offline_since_report && binding->rule->actions[ON_LONG].is_guarded &&
         !entity_has(binding->rule->entity, "is_mute"));
    return reasons | (needs_value && is_unconfirmed ? STALE_UNCONFIRMED : 0);
}

json_t *binding_shown_names(const struct binding *binding)
{
    return reading_after_change(binding->names, binding->wait.expectation);
}

struct followed_look binding_look(const struct binding *binding)
{
    struct problem unused;
    json_t *patch = must(json_copy(binding->rule->initial_look));
    json_object_update(patch, binding->look);
    json_t *points = json_object_get(binding->history, "points");
    if (points)
        json_object_update_new(patch, fields_read_one(&content_fields, "graph", points, &unused));
    if (binding->wait.expectation) {
        json_auto_t *names = binding_shown_names(binding);
        json_object_update_new(patch, reading_look(binding->rule, names, &unused));
    }
    if (binding->wait.inverted_until_ms)
        json_object_set_new(patch, "invert", json_boolean(!content_flag(patch, "invert")));
    const struct remark *remark = &binding->remark;
    return (struct followed_look){patch,
                                  remark->text ? json_pack("{ssss*}", "text", remark->text, "color",
                                                           remark->is_failure ? "red" : NULL)
                                               : NULL,
                                  binding_stale_reasons(binding)};
}

void binding_remark(struct binding *binding, const char *text, bool is_failure, uint64_t now_ms)
{
    binding->remark = (struct remark){text, is_failure, now_ms + REMARK_MS};
    tell_change(binding);
}

/* Messages from the device */

static void refuse(struct binding *binding, const char *topic, const struct problem *problem)
{
    if (!binding->complaints)
        binding->complaints = must(json_object());
    if (!json_object_get(binding->complaints, problem->field))
        binding->calls->complain(binding->calls->context, binding, topic, problem);
    json_object_set_nocheck(binding->complaints, problem->field, json_true());
    binding->value_state = VALUE_UNREADABLE;
}

static void take_answer(struct binding *binding, uint64_t time_ms)
{
    struct wait *wait = &binding->wait;
    binding->has_logged_no_answer = false;
    if (!wait->expectation || time_ms >= wait->until_ms ||
        expectation_is_met(binding->rule, binding->names, wait->expectation, wait->is_step))
        stop_waiting(binding);
    else if (wait->state == WAIT_FOR_ANSWER)
        wait->state = WAIT_FOR_AGREEMENT;
}

/* Takes over the reference to `names`. */
static void set_names(struct binding *binding, json_t *names, json_t *look)
{
    static const char *const acted_on[] = {"value", STATE};
    for (size_t i = 0; i < COUNT_OF(acted_on); i++) {
        const json_t *now = json_object_get(names, acted_on[i]);
        if (now && !json_equal(now, json_object_get(binding->names, acted_on[i]))) {
            binding->has_undrawn_value = true;
            /* A remark would hide the value that the next press acts on. */
            binding->remark.text = NULL;
        }
    }
    replace_with_new(&binding->names, names);
    replace_with_new(&binding->missing_value_note, NULL);
    if (!binding->look)
        binding->look = must(json_object());
    json_object_update(binding->look, look);
}

/* Changes the names without a message. If `change` is NULL, only the look is made again. */
static void change_names(struct binding *binding, json_t *change)
{
    json_t *names = reading_after_change(binding->names, change);
    json_auto_t *look = reading_look(binding->rule, names, &(struct problem){0});
    set_names(binding, names, look);
}

/* Returns false if the message is a repeat: delivered twice, or retained and unchanged. */
static bool take(struct binding *binding, const struct key_reading *reading,
                 const struct report *report)
{
    const struct rule *rule = binding->rule;
    json_t *value = json_object_get(reading->names, "value");
    bool is_repeat = report->serial == binding->serial ||
                     (report->retained && report->digest == binding->digest);
    bool is_new = !binding->names || !is_repeat;
    bool has_all_names = action_has_all_it_needs(rule, reading->names);
    if (rule->history_s > 0 && (is_new || !binding->history))
        replace_with_new(&binding->history,
                         history_add(binding->history, rule->history_s, report->unix_s, value,
                                     !binding_stale_reasons(binding)));
    binding->digest = report->digest;
    set_names(binding, reading_after_message(binding->names, reading->names), reading->look);

    /* A retained message that repeats the restored value has no known age. A key with
     * `expire_after` needs an age, so its value stays VALUE_RESTORED. */
    bool has_age = is_new || !rule->expires;
    if ((has_age || binding->value_state != VALUE_RESTORED) && has_all_names)
        binding->value_state = VALUE_CURRENT;
    if (has_age && has_all_names && binding->may_step_until_ms) {
        binding->may_step_until_ms = 0;
        /* After a press on a stale value, the key says "Asking" or "Old value". This report has
         * brought a fresh value, so those words go. */
        if (!binding->remark.is_failure)
            binding->remark.text = NULL;
    }
    if (is_new) {
        binding->renewed_ms = report->time_ms;
        binding->offline_since_report &= !has_all_names ||
                                         report->serial < binding->offline_serial ||
                                         (report->retained && binding_is_offline(binding));
        take_answer(binding, report->time_ms);
    }
    return is_new;
}

static void hear(struct binding *binding, const struct key_reading *reading,
                 const struct report *report)
{
    if (reading->lacking && !binding->names && !binding->missing_value_note) {
        binding->missing_value_note = path_describe_missing(binding->rule, reading->lacking);
        if (binding->calls->on_missing_value)
            binding->calls->on_missing_value(binding->calls->context, binding);
    }
    if (reading->kind == READING_SKIPPED || report->serial < binding->min_serial)
        return;
    if (reading->kind == READING_REFUSED)
        refuse(binding, report->topic, &reading->problem);
    if (reading->kind == READING_DETAIL)
        set_names(binding, json_incref(reading->names), reading->look);
    if (reading->kind == READING_DETAIL && !report->retained && report->serial != binding->serial)
        take_answer(binding, report->time_ms);
    bool is_new = reading->kind == READING_TAKEN && take(binding, reading, report);
    binding->serial = report->serial;
    if (reading->kind == READING_TAKEN)
        binding->min_serial = report->serial;
    tell_change(binding);
    if (is_new)
        binding->calls->renewed(binding->calls->context, binding);
}

void binding_hear(struct binding *binding, const struct key_reading *reading,
                  const struct report *report)
{
    if (!reading->findings) {
        hear(binding, reading, report);
        return;
    }
    struct key_reading finished = reading_finish(binding->rule, binding->names, reading);
    hear(binding, &finished, report);
    reading_clear(&finished);
}

void binding_plan_next_ask(struct binding *binding, uint64_t now_ms)
{
    if (binding->rule->ask_every_s <= 0)
        return;
    binding->next_ask_ms = after(now_ms, binding->rule->ask_every_s);
    tell_change(binding);
}

void binding_ask(struct binding *binding, uint64_t now_ms)
{
    const struct rule *rule = binding->rule;
    if (rule->ask)
        binding->calls->ask(binding->calls->context, rule->ask,
                            rule->ask_payload ? rule->ask_payload : "");
    binding_plan_next_ask(binding, now_ms);
}

void binding_mark_old(struct binding *binding)
{
    json_auto_t *mark = json_pack("{sb}", IS_OLD, true);
    if (binding->rule->entity && binding->names)
        replace_with_new(&binding->names, reading_after_change(binding->names, mark));
}

void binding_set_offline(struct binding *binding, size_t topic, bool offline, uint64_t now_ms)
{
    bool was_offline = binding_is_offline(binding);
    bool is_latest = entity_is(binding->rule->entity, "availability_mode", "latest");
    unsigned others = is_latest ? 0 : ~(1U << topic);
    binding->offline = (binding->offline & others) | (unsigned)offline << topic;
    binding->online = (binding->online & others) | (unsigned)!offline << topic;
    if (!was_offline && binding_is_offline(binding)) {
        binding->offline_since_report = true;
        binding_mark_old(binding);
    }
    if (was_offline && !binding_is_offline(binding))
        binding_ask(binding, now_ms);
    tell_change(binding);
}

void binding_lose_link(struct binding *binding)
{
    if (binding->value_state != VALUE_CURRENT || entity_has(binding->rule->entity, "is_mute"))
        return;
    binding->value_state = VALUE_OLD;
    binding_mark_old(binding);
    tell_change(binding);
}

/* Commands and deadlines */

/* Takes over the reference to `expectation`. */
static void start_waiting(struct binding *binding, enum wait_state state, json_t *expectation,
                          const struct sent_command *command, double within_s, uint64_t now_ms)
{
    uint64_t until_ms = after(now_ms, within_s > 0 ? within_s : USUAL_ANSWER_S);
    if (json_object_size(expectation) > 0 && binding->wait.expectation) {
        json_auto_t *latest = expectation; /* The effects of both commands add up. */
        expectation = reading_after_change(binding->wait.expectation, latest);
    }
    stop_waiting(binding);
    binding->wait = (struct wait){
        .state = within_s > 0 ? state : WAIT_FOR_NOTHING,
        .until_ms = until_ms,
        .inverted_until_ms = within_s > 0 ? until_ms : now_ms + PRESS_FLASH_MS,
        .expectation = expectation,
        .is_step = command->is_step,
        .topic = json_string_nocheck(command->topic),
    };
    binding->command_count++;
    tell_change(binding);
}

/* Applies the part of a command's effect that the entity will not report, as if the entity had
 * reported it. Returns whether the names now show the whole effect. */
static bool assume(struct binding *binding, json_t *effect, uint64_t now_ms)
{
    json_auto_t *assumed = commands_assumed(binding->rule->entity, effect, binding->names);
    if (json_object_size(assumed) == 0)
        return false;
    change_names(binding, assumed);
    if (json_object_get(assumed, STATE)) {
        binding->value_state = VALUE_CURRENT;
        binding->renewed_ms = now_ms;
        binding->digest = 0;
        binding->calls->renewed(binding->calls->context, binding);
    }
    return commands_effect_is_met(effect, binding->names);
}

static void follow_command(struct binding *binding, const struct sent_command *command,
                           enum wait_state state, double within_s, uint64_t now_ms)
{
    bool counts = action_counts_from_commands(binding->rule);
    json_auto_t *names = binding_shown_names(binding);
    json_auto_t *effect =
        counts || binding->rule->entity ? expectation_of(binding->rule, names, command) : NULL;
    bool is_never_reported = effect && entity_has(binding->rule->entity, "assumes_state") &&
                             !json_object_get(effect, LEVEL);
    if (assume(binding, effect, now_ms) || is_never_reported)
        start_waiting(binding, state, NULL, command, 0, now_ms);
    else if (state == WAIT_FOR_ANSWER || (counts && effect))
        start_waiting(binding, state, counts ? json_incref(effect) : NULL, command, within_s,
                      now_ms);
}

void binding_on_own_command(struct binding *binding, const struct sent_command *command,
                            uint64_t now_ms)
{
    binding->remark.text = NULL;
    follow_command(binding, command, WAIT_FOR_ANSWER, binding->rule->answer_within_s, now_ms);
}

void binding_on_other_command(struct binding *binding, const struct sent_command *command,
                              uint64_t now_ms)
{
    /* A sender without `follow` cannot know whether the device answers, so this key's own
     * `answer_within` applies. */
    const struct rule *timing_rule = command->sender->follow ? command->sender : binding->rule;
    if (expectation_may_concern(binding->rule, command))
        follow_command(binding, command, WAIT_FOR_AGREEMENT, timing_rule->answer_within_s, now_ms);
}

static uint64_t off_at_ms(const struct binding *binding)
{
    const struct entity *entity = binding->rule->entity;
    bool is_due = entity_get(entity, "off_delay") && state_is(binding->names, "on") &&
                  (binding->renewed_ms || binding->value_state == VALUE_CURRENT);
    return is_due ? after(binding->renewed_ms,
                          fmin(fmax(entity_number(entity, "off_delay"), 0), LARGEST_STEP))
                  : NEVER;
}

uint64_t binding_deadline(const struct binding *binding)
{
    const struct wait *wait = &binding->wait;
    uint64_t next_ms = wait->inverted_until_ms ? wait->inverted_until_ms : NEVER;
    next_ms = earlier(next_ms, binding->remark.text ? binding->remark.until_ms : NEVER);
    next_ms = earlier(next_ms, off_at_ms(binding));
    next_ms = earlier(next_ms, binding->next_look_ms ? binding->next_look_ms : NEVER);
    return earlier(next_ms, binding->next_ask_ms ? binding->next_ask_ms : NEVER);
}

static void give_up_waiting(struct binding *binding, uint64_t now_ms)
{
    struct wait *wait = &binding->wait;
    if (wait->state == WAIT_FOR_ANSWER) {
        binding->remark = (struct remark){"No answer", true, now_ms + REMARK_MS};
        if (!binding->has_logged_no_answer)
            binding->calls->on_no_answer(binding->calls->context, binding,
                                         json_string_value(wait->topic));
        binding->has_logged_no_answer = true;
    }
    if (wait->state == WAIT_FOR_NOTHING && wait->expectation)
        wait->inverted_until_ms = 0;
    else
        stop_waiting(binding);
}

void binding_advance(struct binding *binding, uint64_t now_ms)
{
    if (now_ms < binding_deadline(binding))
        return;
    if (binding->wait.inverted_until_ms && now_ms >= binding->wait.inverted_until_ms)
        give_up_waiting(binding, now_ms);
    if (now_ms >= binding->remark.until_ms)
        binding->remark.text = NULL;
    if (now_ms >= off_at_ms(binding)) {
        json_auto_t *off =
            commands_effect(binding->rule->entity, (struct entity_command){"off", NULL}, true);
        change_names(binding, off);
    }
    if (binding->next_look_ms && now_ms >= binding->next_look_ms) {
        binding->next_look_ms = now_ms + DATE_CHECK_MS;
        if (binding->names)
            change_names(binding, NULL);
    }
    if (binding->next_ask_ms && now_ms >= binding->next_ask_ms)
        binding_ask(binding, now_ms);
    tell_change(binding);
}
