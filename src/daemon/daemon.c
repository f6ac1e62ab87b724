#include "daemon/daemon.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/timer.h"
#include "binding/bindings.h"
#include "config/settings.h"
#include "daemon/kept_news.h"
#include "daemon/key_draft.h"
#include "daemon/live_wall.h"
#include "daemon/made_keys.h"
#include "daemon/power_off.h"
#include "daemon/state_file.h"
#include "daemon/systemd.h"
#include "daemon/wall_info.h"
#include "discovery/devices.h"
#include "homeassistant/ha.h"
#include "message/payload.h"
#include "mqtt/bridge.h"

#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

struct daemon {
    const struct config_source *source;
    const char *trace_path;
    struct config *config;
    struct main_loop *loop;
    struct live_wall *live;
    struct state_file *state_file;
    struct timer *state_timer;
    struct wall_listener state_listener;
    struct replays *replays;
    struct ha *ha;
    struct bridge *bridge;
    json_t *bridge_strings; /* of the config that these two were made with */
    struct devices *devices;
    struct bindings *bindings;
    struct made_keys *made;
    struct peeks *peeks;
};

static void note_change(struct daemon *daemon)
{
    timer_set(daemon->state_timer, state_file_touch(daemon->state_file, monotonic_ms()));
}

static void store_state(void *context)
{
    struct daemon *daemon = context;
    timer_set(daemon->state_timer, state_file_advance(daemon->state_file, monotonic_ms()));
}

static void note_state(void *context, json_t *state)
{
    (void)state;
    note_change(context);
}

static void note_key_state(void *context, struct place place, json_t *state)
{
    (void)place, (void)state;
    note_change(context);
}

static void on_sent_pages(void *context, const json_t *names)
{
    (void)names;
    struct daemon *daemon = context;
    bridge_announce(daemon->bridge, true);
}

static void restore_pages(void *context, json_t *names)
{
    struct daemon *daemon = context;
    struct problem problem;
    if (!pages_add_sent(daemon->config->pages, names, &problem))
        log_problem(LOG_WARNING, "state", &problem);
}

static json_t *collect_pages(void *context)
{
    struct daemon *daemon = context;
    json_auto_t *names = pages_sent_names(daemon->config->pages);
    return json_array_size(names) > 0 ? json_incref(names) : NULL;
}

static void restore_followed(void *context, json_t *stored)
{
    struct daemon *daemon = context;
    bindings_restore(daemon->bindings, stored);
}

static json_t *collect_followed(void *context)
{
    struct daemon *daemon = context;
    return bindings_collect(daemon->bindings);
}

static void on_power(void *context)
{
    struct daemon *daemon = context;
    bridge_stats_changed(daemon->bridge);
}

/* From the broker */

static void wall_touched(void *context)
{
    struct daemon *daemon = context;
    live_wall_advance(daemon->live);
    note_change(daemon); /* keys without power report no state */
}

static void work_switch(void *context, unsigned key, bool down)
{
    struct daemon *daemon = context;
    live_keys_work_switch(live_wall_keys(daemon->live), key, down);
}

static void add_stats(void *context, json_t *stats)
{
    struct daemon *daemon = context;
    struct live_keys *keys = live_wall_keys(daemon->live);
    if (keys)
        live_keys_add_stats(keys, stats);
}

static void on_refusal(void *context, const char *topic, const struct problem *problem)
{
    struct daemon *daemon = context;
    web_note_error(live_wall_page(daemon->live), topic, problem);
}

static void on_link(void *context, bool up)
{
    struct daemon *daemon = context;
    live_wall_show_link(daemon->live, up);
    bindings_set_link(daemon->bindings, up);
}

static uint64_t take_longest_turn_us(void *context)
{
    struct daemon *daemon = context;
    return main_loop_take_longest_turn_us(daemon->loop);
}

static json_t *describe_wall(void *context)
{
    struct daemon *daemon = context;
    return wall_info(daemon->config);
}

static void free_bridge(struct daemon *daemon)
{
    bridge_free(daemon->bridge);
    peeks_free(daemon->peeks);
    ha_free(daemon->ha);
    json_decref(daemon->bridge_strings);
}

static void bind_keys(struct daemon *daemon, const struct config *config, bool is_same_bridge)
{
    struct rules *rules = devices_resolve(daemon->devices);
    struct bindings_settings settings = {rules,
                                         daemon->bridge,
                                         config->topic,
                                         live_wall_wall(daemon->live),
                                         live_wall_terminal(daemon->live),
                                         live_wall_worker(daemon->live),
                                         daemon,
                                         wall_touched};
    daemon->bindings =
        bindings_new(main_loop_base(daemon->loop), &settings, daemon->bindings, is_same_bridge);
    rules_release(rules);
}

static void on_devices(void *context)
{
    struct daemon *daemon = context;
    bindings_withdraw(daemon->bindings, daemon->config->rules);
    bind_keys(daemon, daemon->config, true);
}

/* Replaces the bridge, unless these settings can never work. */
static bool make_bridge(struct daemon *daemon, const struct config *config)
{
    struct bridge_calls calls = {daemon,
                                 wall_touched,
                                 config->is_virtual ? work_switch : NULL,
                                 add_stats,
                                 on_refusal,
                                 on_link,
                                 take_longest_turn_us,
                                 describe_wall};
    struct problem problem;
    struct event_base *loop = main_loop_base(daemon->loop);
    struct wall *wall = live_wall_wall(daemon->live);
    struct terminal *terminal = live_wall_terminal(daemon->live);
    struct ha *ha = ha_new(loop, &config->ha, config->topic, wall, terminal);
    struct bridge_settings settings = {config->mqtt,     config->topic,
                                       ha_discovery(ha), terminal,
                                       daemon->replays,  live_wall_worker(daemon->live)};
    struct bridge *bridge = bridge_new(loop, &settings, wall, &calls, &problem);
    if (!bridge) {
        log_problem(LOG_ERR, "mqtt", &problem);
        ha_free(ha);
        return false;
    }
    bridge_take_over(bridge, daemon->bridge);
    free_bridge(daemon);
    daemon->ha = ha;
    daemon->bridge = bridge;
    daemon->peeks = peeks_new(loop, bridge_client(bridge));
    daemon->bridge_strings = json_incref(config->strings);
    devices_watch(daemon->devices, daemon->config->rules, bridge, config->ha.prefix, false);
    bind_keys(daemon, daemon->config, false); /* the wall still has that config's pages */
    return true;
}

/* What is in a file may have changed while its name has not. */
static bool needs_new_bridge(const struct config *old, const struct config *new)
{
    return settings_difference(old, new, RECONNECTS) || new->mqtt.cert_file || new->mqtt.ca_file ||
           strcmp(old->mqtt.password ? old->mqtt.password : "",
                  new->mqtt.password ? new->mqtt.password : "") != 0;
}

/* Call it once the wall has the config's pages. */
static void follow_config(struct daemon *daemon)
{
    const struct config *config = daemon->config;
    made_keys_attach(daemon->made, config, live_wall_wall(daemon->live));
    devices_watch(daemon->devices, config->rules, daemon->bridge, config->ha.prefix, true);
    bind_keys(daemon, config, true);
    bridge_announce(daemon->bridge, false);
}

/* From the page */

static void take_keys(void *context, struct key_set set)
{
    struct daemon *daemon = context;
    key_set_swap(&set, daemon->config);
    live_wall_change_pages(daemon->live);
    follow_config(daemon);
    key_set_free(set);
}

static json_t *answer_setup(void *context, enum setup_question kind, json_t *question,
                            struct problem *problem)
{
    struct daemon *daemon = context;
    struct draft_sources sources = {daemon->config, live_wall_wall(daemon->live), daemon->devices,
                                    daemon->peeks};
    if (kind == ASKS_FOR_DEVICES)
        return key_draft_search(daemon->devices, question);
    if (kind == ASKS_FOR_DRAFT)
        return key_draft_show(&sources, question, problem);
    if (kind == ASKS_FOR_KEY)
        return made_keys_describe(daemon->made, question, problem);
    struct problem refusal;
    if (!made_keys_change(daemon->made, question, &refusal)) {
        *problem = refusal;
        return NULL;
    }
    state_file_hurry(daemon->state_file);
    wall_touched(daemon);
    return json_pack("{sb}", "is_stored", daemon->state_file != NULL);
}

static bool adopt(struct daemon *daemon, struct config *config)
{
    const char *fixed = settings_difference(daemon->config, config, NEEDS_RESTART);
    if (fixed) {
        log_error("config", "a change of `%s` needs a restart", fixed);
        return false;
    }
    if (needs_new_bridge(daemon->config, config) && !make_bridge(daemon, config))
        return false;
    made_keys_lay_over(daemon->made, config);
    live_wall_reconfigure(daemon->live, config);
    struct config *old = daemon->config;
    daemon->config = config;
    follow_config(daemon);
    live_wall_advance(daemon->live);
    config_free(old);
    payload_set_encoding(config->encoding);
    return true;
}

static void reload(void *context)
{
    struct daemon *daemon = context;
    systemd_tell("RELOADING=1");
    struct config *config = config_load(daemon->source);
    if (config && adopt(daemon, config)) {
        log_info("config", "reloaded");
    } else {
        log_error("config", "not reloaded; the running config stays in force");
        config_free(config);
    }
    systemd_tell("READY=1");
}

static uint64_t heartbeat(void *context)
{
    struct daemon *daemon = context;
    struct live_keys *keys = live_wall_keys(daemon->live);
    return keys ? live_keys_heartbeat(keys) : monotonic_ns();
}

static int start_and_run(struct daemon *daemon, const struct state_section *sections)
{
    const struct config *config = daemon->config;
    payload_set_encoding(config->encoding);
    log_info("wall", "%s, topics under %s/", config_summary(daemon->config), config->topic);
    if (!make_bridge(daemon, config))
        return EX_CONFIG;
    const char *state_dir = config->state_dir ? config->state_dir : getenv("STATE_DIRECTORY");
    daemon->state_file = state_file_open(state_dir, live_wall_wall(daemon->live),
                                         live_wall_terminal(daemon->live), sections);
    power_off_leave_note(config);
    int status = live_wall_start(daemon->live, daemon->trace_path);
    if (status != EX_OK)
        return status;

    struct watchdog *watchdog = watchdog_new(main_loop_base(daemon->loop), heartbeat, daemon);
    systemd_tell("READY=1");
    status = main_loop_run(daemon->loop);
    systemd_tell("STOPPING=1");
    watchdog_free(watchdog);
    return status;
}

int daemon_run(const struct config_source *source, const char *trace_path)
{
    struct daemon daemon = {
        .source = source, .trace_path = trace_path, .config = config_load(source)};
    if (!daemon.config)
        return EX_CONFIG;
    daemon.loop = main_loop_new(reload, &daemon);
    daemon.live = live_wall_new(daemon.loop, daemon.config, on_power, &daemon);
    daemon.state_timer = timer_new(main_loop_base(daemon.loop), store_state, &daemon);
    daemon.state_listener = (struct wall_listener){.context = &daemon,
                                                   .on_key_state = note_key_state,
                                                   .on_state = note_state,
                                                   .on_sent_pages = on_sent_pages};
    wall_listen(live_wall_wall(daemon.live), &daemon.state_listener);
    daemon.replays = replays_new();
    daemon.devices = devices_new(main_loop_base(daemon.loop), live_wall_worker(daemon.live),
                                 on_devices, &daemon);
    daemon.made = made_keys_new(take_keys, &daemon);
    made_keys_attach(daemon.made, daemon.config, live_wall_wall(daemon.live));
    live_wall_offer_setup(daemon.live, (struct web_setup){&daemon, answer_setup});
    const struct state_section sections[] = {
        made_keys_section(daemon.made),
        {"pages", &daemon, restore_pages, collect_pages, .can_wait = false},
        kept_renewals(live_wall_wall(daemon.live)),
        kept_offline_sources(live_wall_wall(daemon.live)),
        kept_replays(daemon.replays),
        {"devices", daemon.devices, devices_restore, devices_collect, .can_wait = false},
        {"followed", &daemon, restore_followed, collect_followed, .can_wait = true},
        {0},
    };
    int status = start_and_run(&daemon, sections);

    live_wall_stop(daemon.live); /* first, since the disk and the broker can be slow */
    state_file_close(daemon.state_file);
    timer_free(daemon.state_timer);
    free_bridge(&daemon);
    bindings_free(daemon.bindings);
    devices_free(daemon.devices);
    made_keys_free(daemon.made);
    replays_free(daemon.replays);
    live_wall_free(daemon.live);
    main_loop_free(daemon.loop);
    config_free(daemon.config);
    return status;
}
