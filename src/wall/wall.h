/* Decides what each key shows and what a press means. The wall does no I/O, and the caller passes
 * in the time. Most functions only record a change and call `wants_turn`; wall_advance() then draws
 * the keys. Keys count from 0. */
#pragma once

#include "base/listeners.h"
#include "draw/painter.h"
#include "wall/gesture.h"
#include "wall/page_checks.h"
#include "wall/view.h"

struct wall;

struct wall_settings {
    unsigned coalesce_ms;
    unsigned sleep_after_s; /* 0: never */
    unsigned home_after_s;  /* 0: never */
    unsigned settle_ms;
    struct gesture_timing gestures;
};

struct wall_calls {
    void *context;

    /* Sends a frame to a key. Call wall_frame_shown() with the ticket once the frame is shown, but
     * not from within this callback. */
    void (*show)(void *context, unsigned key, const struct frame *frame, uint32_t ticket);

    /* Must pass all queued edges to wall_switch_edge(), so that no timer or message overtakes them.
     * Returns the time up to which the keys that are down are known to have stayed down. May be
     * NULL. */
    uint64_t (*take_edges)(void *context);

    /* Asks for a call of wall_advance() soon, but not from within this callback. May be NULL. */
    void (*wants_turn)(void *context);
};

/* Any callback may be NULL. The JSON is shared with the other listeners: copy it to change it. */
struct wall_listener {
    void *context;
    void (*on_key_state)(void *context, struct place place, json_t *state);
    void (*on_state)(void *context, json_t *state);

    /* Called when the list of pages, or the name of a key on the main page, has changed. */
    void (*on_layout)(void *context, const struct pages *pages);

    void (*on_time_set)(void *context, uint64_t unix_ms);

    /* `event` describes the gesture as on an `event` topic. */
    void (*on_gesture)(void *context, const struct gesture_report *report, json_t *event);

    LIST_ENTRY(wall_listener) link;
};

/* The pages and the painter must outlive the wall. The wall starts awake, on the main page, with no
 * broker. */
struct wall *wall_new(const struct wall_settings *settings, struct pages *pages,
                      struct painter *painter, const struct wall_calls *calls, uint64_t now_ms);

/* Takes NULL. */
void wall_free(struct wall *wall);

/* The caller owns the listener. A listener that is freed before the wall must first be passed to
 * wall_stop_listening(). */
void wall_listen(struct wall *wall, struct wall_listener *listener);
void wall_stop_listening(struct wall_listener *listener);

/* The old painter may be freed after this call. */
void wall_reconfigure(struct wall *wall, const struct wall_settings *settings,
                      struct painter *painter);

/* Like pages_configure() and pages_set_added(). Unchanged keys are not redrawn. A `goto` that a
 * message has set is dropped if the page that it leads to is removed. Both return false if a page
 * or a field had to be dropped. */
bool wall_configure_keys(struct wall *wall, const struct pages *configured, uint64_t now_ms,
                         struct problem *problem);
bool wall_set_added_pages(struct wall *wall, const json_t *names, uint64_t now_ms,
                          struct problem *problem);

/* Restores overlays that have passed overlays_check(), and turns to `page` if that page still
 * exists. Returns false if a field had to be dropped. */
bool wall_restore(struct wall *wall, json_t *overlays, const char *page, struct problem *problem);

/* Does all the work that is due. Returns when to call again, or NEVER if nothing is pending. */
uint64_t wall_advance(struct wall *wall, uint64_t now_ms);

/* The patch must have passed pages_check_patch(), and the notice pages_check_content(). */
void wall_patch(struct wall *wall, struct place place, json_t *patch, uint64_t now_ms);
void wall_notify(struct wall *wall, unsigned key, json_t *notice, uint64_t now_ms);

/* Handles the presses and timers from before `now_ms`. Call it before changing what a key does, so
 * that an earlier press does not get the new action. */
void wall_catch_up(struct wall *wall, uint64_t now_ms);

/* Replaces all that messages have set on a key. Call wall_catch_up() first. */
void wall_set_overlay(struct wall *wall, struct place place, json_t *overlay, uint64_t now_ms);

/* What a key shows for the topic or device that it follows. `patch` and `remark` may be NULL. */
struct followed_look {
    json_t *patch;
    json_t *remark;
    unsigned stale_reasons;
};

/* Calls no listener. */
void wall_set_followed(struct wall *wall, struct place place, struct followed_look look,
                       uint64_t now_ms);

/* As freshness_renew() and freshness_set_source(). */
void wall_renew(struct wall *wall, struct place place, uint64_t time_ms);
void wall_set_source(struct wall *wall, const char *name, bool online);

void wall_turn_to(struct wall *wall, unsigned page, uint64_t now_ms);
void wall_set_asleep(struct wall *wall, bool asleep, uint64_t now_ms);
void wall_set_online(struct wall *wall, bool online, uint64_t now_ms);

/* Tells the wall the time of day. Call it again when the system clock or the time zone has been
 * changed. */
void wall_set_time(struct wall *wall, uint64_t unix_ms, uint64_t now_ms);

void wall_switch_edge(struct wall *wall, unsigned key, bool down, uint64_t time_ms);
void wall_frame_shown(struct wall *wall, unsigned key, uint32_t ticket);

/* Reports the wall's state again, and each key's unless it is about to be reported anyway. */
void wall_report_all(struct wall *wall);

/* The same, but each wall_advance() reports only a few keys, so that the loop is not held up. */
void wall_report_all_in_turns(struct wall *wall);

/* True if the key has changed and the bus has not yet sent its new frame. */
bool wall_is_behind(const struct wall *wall, struct place place);

const struct pages *wall_pages(const struct wall *wall);
const struct view *wall_view(const struct wall *wall);
struct freshness *wall_freshness(const struct wall *wall);
struct painter *wall_painter(const struct wall *wall);

/* Returns how many changes were replaced by a later change before they were shown. */
uint64_t wall_coalesced(const struct wall *wall);
