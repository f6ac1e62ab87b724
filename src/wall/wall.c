#include "wall/wall.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "wall/overlays.h"
#include "wall/repainter.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/param.h>

/* How long the broker must be away before the wall says so. The delay keeps the sign from flashing
 * up at a start or a quick reconnection. */
#define OFFLINE_GRACE_MS 2000

/* A held key's `long` or `repeat` waits until a scan confirms that the key is still down. This is
 * how soon to check again. */
#define SCAN_WAIT_MS 2

#define REPORTS_PER_TURN 8

struct wall {
    struct wall_settings settings;
    struct wall_calls calls;
    LIST_HEAD(, wall_listener) listeners;
    struct pages *pages;
    struct painter *painter;
    struct view *view;
    struct repainter *repainter;
    uint64_t last_use_ms;
    uint64_t settled_ms; /* a press before this time is marked `early` */
    /* Edges or timers are being handled. A listener may call back into the wall meanwhile, and must
     * not start that work again. */
    bool is_handling_events;
    uint64_t offline_sign_ms; /* when to show that there is no broker; NEVER while online */
    bool is_reporting_all;
    unsigned next_report; /* an index for pages_place_at() */
    struct gesture_listener gesture_listener;
    unsigned keys;
    struct gesture gestures[];
};

static void report_key_state(void *context, struct place place, json_t *state)
{
    const struct wall *wall = context;
    TELL_LISTENERS(&wall->listeners, on_key_state, place, state);
}

static void ask_for_turn(const struct wall *wall)
{
    if (wall->calls.wants_turn)
        wall->calls.wants_turn(wall->calls.context);
}

static void note_use(struct wall *wall, uint64_t time_ms)
{
    wall->last_use_ms = MAX(wall->last_use_ms, time_ms);
}

static void report_gesture(void *context, const struct gesture_report *report)
{
    struct wall *wall = context;
    note_use(wall, report->time_ms);
    const char *name = report->origin.key_name;
    json_auto_t *event = gesture_describe(report, *name ? name : NULL, report->origin.page_name);
    TELL_LISTENERS(&wall->listeners, on_gesture, report, event);
}

struct wall *wall_new(const struct wall_settings *settings, struct pages *pages,
                      struct painter *painter, const struct wall_calls *calls, uint64_t now_ms)
{
    unsigned keys = grid_keys(pages_grid(pages));
    struct wall *wall = must_alloc(1, sizeof *wall + keys * sizeof(struct gesture));
    wall->settings = *settings;
    wall->calls = *calls;
    wall->pages = pages;
    wall->painter = painter;
    struct repainter_calls repainter_calls = {calls->context, calls->show, wall, report_key_state};
    wall->repainter = repainter_new(pages_grid(pages), painter, &repainter_calls);
    struct view_calls view_calls = repainter_view_calls(wall->repainter);
    wall->view = view_new(pages, &view_calls, now_ms);
    wall->last_use_ms = now_ms;
    wall->offline_sign_ms = now_ms + OFFLINE_GRACE_MS;
    wall->gesture_listener =
        (struct gesture_listener){&wall->settings.gestures, report_gesture, wall};
    wall->keys = keys;
    for (unsigned key = 0; key < keys; key++)
        wall->gestures[key] = (struct gesture){.listener = &wall->gesture_listener, .key = key};
    return wall;
}

void wall_free(struct wall *wall)
{
    if (!wall)
        return;
    view_free(wall->view);
    repainter_free(wall->repainter);
    free(wall);
}

void wall_listen(struct wall *wall, struct wall_listener *listener)
{
    LIST_INSERT_HEAD(&wall->listeners, listener, link);
}

void wall_stop_listening(struct wall_listener *listener)
{
    STOP_LISTENING(listener);
}

static void report_state(const struct wall *wall)
{
    json_auto_t *state =
        must(json_pack("{sssosb}", "page", pages_name(wall->pages, view_page(wall->view)), "pages",
                       pages_names(wall->pages), "sleep", view_is_asleep(wall->view)));
    json_auto_t *added = pages_added_names(wall->pages);
    if (json_array_size(added) > 0)
        json_object_set(state, "added_pages", added);
    TELL_LISTENERS(&wall->listeners, on_state, state);
}

static void note_page_turn(struct wall *wall, uint64_t time_ms)
{
    wall->settled_ms = time_ms + wall->settings.settle_ms;
    report_state(wall);
}

static uint64_t unused_for(const struct wall *wall, unsigned seconds)
{
    return seconds ? wall->last_use_ms + seconds * MS_PER_S : NEVER;
}

static uint64_t advance_sleep(struct wall *wall, uint64_t now_ms)
{
    uint64_t due_ms = unused_for(wall, wall->settings.sleep_after_s);
    if (now_ms >= due_ms && view_set_asleep(wall->view, true, due_ms))
        report_state(wall);
    return view_is_asleep(wall->view) ? NEVER : due_ms;
}

static uint64_t advance_home(struct wall *wall, uint64_t now_ms)
{
    uint64_t due_ms = unused_for(wall, wall->settings.home_after_s);
    if (now_ms >= due_ms && view_turn_to(wall->view, MAIN_PAGE, due_ms))
        note_page_turn(wall, due_ms);
    return view_page(wall->view) == MAIN_PAGE ? NEVER : due_ms;
}

/* Runs the timers that affect a press: those of gestures, the return to the main page, sleep and
 * notices. A key counts as held only up to `scanned_ms`. Returns the next deadline. */
static uint64_t run_timers(struct wall *wall, uint64_t now_ms, uint64_t scanned_ms)
{
    uint64_t next_ms = NEVER;
    bool is_in_use = false;
    for (struct gesture *gesture = wall->gestures; gesture < wall->gestures + wall->keys;
         gesture++) {
        if (gesture->state == GESTURE_IDLE)
            continue;
        bool is_down = gesture->state != GESTURE_AWAITING_SECOND;
        uint64_t due_ms = gesture_advance(gesture, is_down ? earlier(now_ms, scanned_ms) : now_ms);
        next_ms = earlier(next_ms, due_ms > now_ms ? due_ms : now_ms + SCAN_WAIT_MS);
        is_in_use |= gesture->state != GESTURE_IDLE;
    }
    if (!is_in_use) {
        next_ms = earlier(next_ms, advance_home(wall, now_ms));
        next_ms = earlier(next_ms, advance_sleep(wall, now_ms));
    }
    return earlier(next_ms, view_advance(wall->view, now_ms));
}

/* Handles the edges and timers from before `now_ms`, so that events keep their order even if the
 * loop is late. Returns the next deadline. */
static uint64_t catch_up(struct wall *wall, uint64_t now_ms)
{
    if (wall->is_handling_events)
        return now_ms;
    wall->is_handling_events = true;
    uint64_t scanned_ms =
        wall->calls.take_edges ? wall->calls.take_edges(wall->calls.context) : NEVER;
    uint64_t next_ms = run_timers(wall, now_ms, scanned_ms);
    wall->is_handling_events = false;
    return next_ms;
}

static uint64_t advance_offline_sign(struct wall *wall, uint64_t now_ms)
{
    bool due = now_ms >= wall->offline_sign_ms;
    view_set_offline(wall->view, due);
    return due ? NEVER : wall->offline_sign_ms;
}

/* Reports the states of up to `count` further keys. Returns whether keys may remain. */
static bool continue_reporting(struct wall *wall, unsigned count)
{
    struct place place;
    for (; wall->is_reporting_all && count > 0; count--) {
        wall->is_reporting_all = pages_place_at(wall->pages, wall->next_report++, &place);
        if (wall->is_reporting_all && !wall_is_behind(wall, place)) {
            json_auto_t *state = view_key_state(wall->view, place);
            report_key_state(wall, place, state);
        }
    }
    return wall->is_reporting_all;
}

uint64_t wall_advance(struct wall *wall, uint64_t now_ms)
{
    if (wall->is_handling_events)
        return now_ms;
    uint64_t next_ms = catch_up(wall, now_ms);
    now_ms = MAX(now_ms, wall->last_use_ms); /* an edge may be newer than the caller's clock */
    next_ms = earlier(next_ms, advance_offline_sign(wall, now_ms));
    next_ms = earlier(next_ms, freshness_advance(wall_freshness(wall), now_ms));
    next_ms = earlier(next_ms, repainter_advance(wall->repainter, wall->view,
                                                 wall->settings.coalesce_ms, now_ms));
    return continue_reporting(wall, REPORTS_PER_TURN) ? now_ms : next_ms;
}

void wall_catch_up(struct wall *wall, uint64_t now_ms)
{
    catch_up(wall, now_ms);
    ask_for_turn(wall);
}

void wall_reconfigure(struct wall *wall, const struct wall_settings *settings,
                      struct painter *painter)
{
    wall->settings = *settings;
    wall->painter = painter;
    repainter_reconfigure(wall->repainter, pages_grid(wall->pages), painter);
    view_redraw(wall->view);
    ask_for_turn(wall);
}

bool wall_restore(struct wall *wall, json_t *overlays, const char *name, struct problem *problem)
{
    struct pages *before = pages_copy(wall->pages);
    bool whole = overlays_restore(wall->pages, overlays, problem);
    view_note_changes(wall->view, before, wall->last_use_ms);
    pages_free(before);
    unsigned page;
    if (pages_find(wall->pages, name, &page, &(struct problem){0}))
        view_turn_to(wall->view, page, wall->last_use_ms);
    ask_for_turn(wall);
    return whole;
}

static void report_layout(struct wall *wall, const struct pages *before)
{
    json_auto_t *old = must(json_pack("[oo]", pages_names(before), pages_added_names(before)));
    json_auto_t *new =
        must(json_pack("[oo]", pages_names(wall->pages), pages_added_names(wall->pages)));
    bool has_other_pages = !json_equal(old, new);
    bool differs = has_other_pages;
    for (struct place place = {MAIN_PAGE, 0}; place.key < wall->keys; place.key++)
        differs |= !text_equal(pages_key_name(before, place), pages_key_name(wall->pages, place));
    if (differs)
        TELL_LISTENERS(&wall->listeners, on_layout, wall->pages);
    if (has_other_pages) {
        report_state(wall);
        wall->next_report = 0; /* the keys' indexes have changed */
    }
}

/* Refits the overlays and reports what a change to the pages has altered. Frees `before`, which is
 * a copy of the pages from before the change. */
static bool finish_change(struct wall *wall, struct pages *before, uint64_t now_ms,
                          struct problem *problem)
{
    bool whole = overlays_refit(wall->pages, problem);
    if (view_note_changes(wall->view, before, now_ms))
        wall->settled_ms = now_ms + wall->settings.settle_ms;
    report_layout(wall, before);
    pages_free(before);
    return whole;
}

bool wall_configure_keys(struct wall *wall, const struct pages *configured, uint64_t now_ms,
                         struct problem *problem)
{
    wall_catch_up(wall, now_ms);
    struct pages *before = pages_copy(wall->pages);
    bool whole = pages_configure(wall->pages, configured, problem);
    return finish_change(wall, before, now_ms, problem) && whole;
}

bool wall_set_added_pages(struct wall *wall, const json_t *names, uint64_t now_ms,
                          struct problem *problem)
{
    json_auto_t *old_names = pages_added_names(wall->pages);
    if (json_equal(names, old_names))
        return true;
    wall_catch_up(wall, now_ms);
    struct pages *before = pages_copy(wall->pages);
    bool whole = pages_set_added(wall->pages, names, problem);
    return finish_change(wall, before, now_ms, problem) && whole;
}

void wall_patch(struct wall *wall, struct place place, json_t *patch, uint64_t now_ms)
{
    wall_catch_up(wall, now_ms);
    view_patch(wall->view, place, patch, now_ms);
}

void wall_set_overlay(struct wall *wall, struct place place, json_t *overlay, uint64_t now_ms)
{
    view_set_layer(wall->view, place, LAYER_SENT, overlay, now_ms);
    ask_for_turn(wall);
}

void wall_set_followed(struct wall *wall, struct place place, struct followed_look look,
                       uint64_t now_ms)
{
    view_set_layer(wall->view, place, LAYER_FOLLOWED, look.patch, now_ms);
    view_set_layer(wall->view, place, LAYER_REMARK, look.remark, now_ms);
    freshness_set_reasons(wall_freshness(wall), place, look.stale_reasons);
    ask_for_turn(wall);
}

void wall_renew(struct wall *wall, struct place place, uint64_t time_ms)
{
    freshness_renew(wall_freshness(wall), place, time_ms);
    ask_for_turn(wall);
}

void wall_set_source(struct wall *wall, const char *name, bool online)
{
    freshness_set_source(wall_freshness(wall), name, online);
    ask_for_turn(wall);
}

void wall_notify(struct wall *wall, unsigned key, json_t *notice, uint64_t now_ms)
{
    wall_catch_up(wall, now_ms);
    view_notify(wall->view, key, notice, now_ms);
}

void wall_turn_to(struct wall *wall, unsigned page, uint64_t now_ms)
{
    wall_catch_up(wall, now_ms);
    if (!view_turn_to(wall->view, page, now_ms))
        return;
    note_use(wall, now_ms);
    note_page_turn(wall, now_ms);
}

void wall_set_asleep(struct wall *wall, bool asleep, uint64_t now_ms)
{
    wall_catch_up(wall, now_ms);
    if (!asleep)
        note_use(wall, now_ms);
    if (view_set_asleep(wall->view, asleep, now_ms))
        report_state(wall);
}

void wall_set_time(struct wall *wall, uint64_t unix_ms, uint64_t now_ms)
{
    view_set_time(wall->view, unix_ms, now_ms);
    TELL_LISTENERS(&wall->listeners, on_time_set, unix_ms);
    ask_for_turn(wall);
}

void wall_set_online(struct wall *wall, bool online, uint64_t now_ms)
{
    if (!online)
        freshness_lose_track_of_sources(wall_freshness(wall));
    wall->offline_sign_ms =
        online ? NEVER : earlier(wall->offline_sign_ms, now_ms + OFFLINE_GRACE_MS);
    ask_for_turn(wall);
}

static void follow_goto(struct wall *wall, const json_t *content, uint64_t time_ms)
{
    const char *destination = content_string(content, "goto");
    unsigned page;
    if (destination && view_find_destination(wall->view, destination, &page))
        wall_turn_to(wall, page, time_ms);
}

/* A press follows only the `goto` of the content that is visible. The `goto` of a key that is
 * hidden under a notice or a span is ignored. */
static void press(struct wall *wall, unsigned key, uint64_t time_ms)
{
    struct view *view = wall->view;
    json_auto_t *content = json_incref(view_of_key(view, key).content);
    unsigned sent_to = WHOLE_WALL;
    bool has_notice = view_find_notice(view, key, &sent_to);
    struct gesture_origin origin = {
        .page = view_page(view),
        .shown_key = view_shown_key(view, key),
        .wants_double = json_is_true(view_gesture_field(view, key, "double")),
        .wants_repeat = json_is_true(view_gesture_field(view, key, "repeat")),
        .marks = {.notice = has_notice,
                  .own_notice = sent_to == key,
                  .early = wall->settings.settle_ms > 0 && time_ms < wall->settled_ms},
    };
    const char *name = pages_key_name(wall->pages, (struct place){origin.page, key});
    snprintf(origin.key_name, sizeof origin.key_name, "%s", name ? name : "");
    snprintf(origin.page_name, sizeof origin.page_name, "%s", pages_name(wall->pages, origin.page));
    if (has_notice)
        view_notify(view, sent_to, NULL, time_ms);
    struct key_view uncovered = view_of_key(view, key);
    const char *owner = content_string(uncovered.content, "owner");
    origin.marks.stale = uncovered.stale;
    snprintf(origin.marks.owner, sizeof origin.marks.owner, "%s", owner ? owner : "");

    struct gesture *gesture = &wall->gestures[key];
    gesture_press(gesture, origin, time_ms);
    bool began_under_notice = gesture->origin.marks.notice;
    if (has_notice || !began_under_notice)
        follow_goto(wall, content, time_ms);
}

void wall_switch_edge(struct wall *wall, unsigned key, bool down, uint64_t time_ms)
{
    bool was_handling_events = wall->is_handling_events;
    wall->is_handling_events = true;
    /* With a scanned_ms of 0, no held key advances: the next edge may be an earlier release of
     * another key. */
    run_timers(wall, time_ms, 0);
    note_use(wall, time_ms);
    if (!down)
        gesture_release(&wall->gestures[key], time_ms);
    else if (view_is_asleep(wall->view))
        wall_set_asleep(wall, false, time_ms);
    else
        press(wall, key, time_ms);
    wall->is_handling_events = was_handling_events;
    ask_for_turn(wall);
}

void wall_frame_shown(struct wall *wall, unsigned key, uint32_t ticket)
{
    repainter_frame_shown(wall->repainter, key, ticket);
}

void wall_report_all_in_turns(struct wall *wall)
{
    report_state(wall);
    wall->is_reporting_all = true;
    wall->next_report = 0;
    ask_for_turn(wall);
}

void wall_report_all(struct wall *wall)
{
    wall_report_all_in_turns(wall);
    continue_reporting(wall, UINT_MAX);
}

bool wall_is_behind(const struct wall *wall, struct place place)
{
    return repainter_has_pending_state(wall->repainter, place);
}

const struct pages *wall_pages(const struct wall *wall)
{
    return wall->pages;
}

const struct view *wall_view(const struct wall *wall)
{
    return wall->view;
}

struct freshness *wall_freshness(const struct wall *wall)
{
    return view_freshness(wall->view);
}

struct painter *wall_painter(const struct wall *wall)
{
    return wall->painter;
}

uint64_t wall_coalesced(const struct wall *wall)
{
    return repainter_coalesced(wall->repainter);
}
