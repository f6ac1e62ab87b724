#include "homeassistant/ha.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/timer.h"
#include "homeassistant/lights.h"
#include "homeassistant/pictures.h"

#include <stdlib.h>
#include <string.h>

/* Home Assistant silently ignores a removal while it is busy. So a removal is repeated, with a wait
 * that doubles each time. */
#define FIRST_REMOVAL_WAIT_MS 2000
#define LAST_REMOVAL_WAIT_MS 8000

struct ha {
    struct ha_settings settings;
    const char *base;
    struct wall *wall;
    struct terminal *terminal;
    struct mqtt_client *client; /* NULL until the first connect */
    struct wall_listener listener;
    char *birth_topic; /* where Home Assistant says that it has started */
    char *config_topic;
    char *removed_topic; /* retains `removed` for the daemon's next start */
    json_t *key_cache;
    struct ha_lights *lights;
    struct ha_pictures *pictures; /* NULL unless `pictures` is on */
    json_t *removed; /* components that were removed since Home Assistant last started */
    /* True until a message on config_topic arrives. The broker replays that message at other times
     * too, and it is slow to parse, so only the first is read. */
    bool awaits_old_device;
    bool found_old_device;
    struct timer *next_removal;
    uint64_t removal_wait_ms;
};

static void retain(const struct ha *ha, const char *topic, const json_t *value)
{
    char *payload = must(json_dumps(value, JSON_COMPACT));
    mqtt_client_publish(ha->client, topic, payload, strlen(payload), MQTT_RETAINED);
    free(payload);
}

static void retain_picture(void *context, unsigned key, const void *png, size_t size)
{
    const struct ha *ha = context;
    char *topic = must_format("%s/key/%u/picture", ha->base, key + 1);
    if (ha->client)
        mqtt_client_publish(ha->client, topic, png, size, MQTT_RETAINED);
    free(topic);
}

static struct ha_device device_of(const struct ha *ha)
{
    return (struct ha_device){ha->base, wall_pages(ha->wall),
                              ha->terminal ? terminal_settings(ha->terminal)->keys : NULL,
                              &ha->settings, ha->key_cache};
}

/* `further_components` may be NULL. */
static void retain_device(const struct ha *ha, json_t *further_components)
{
    struct ha_device device = device_of(ha);
    char *message = ha_device_message(&device, further_components);
    mqtt_client_publish(ha->client, ha->config_topic, message, strlen(message), MQTT_RETAINED);
    free(message);
}

static void remove_components(const struct ha *ha, json_t *components)
{
    json_auto_t *removals = ha_device_removals(components);
    retain_device(ha, removals);
    retain_device(ha, NULL);
}

static void retain_removed(const struct ha *ha)
{
    if (json_object_size(ha->removed) > 0)
        retain(ha, ha->removed_topic, ha->removed);
    else
        mqtt_client_publish(ha->client, ha->removed_topic, "", 0, MQTT_RETAINED);
}

static void remove_again_after(struct ha *ha, uint64_t wait_ms)
{
    ha->removal_wait_ms = wait_ms;
    timer_set(ha->next_removal, monotonic_ms() + wait_ms);
}

static void remove_again(void *context)
{
    struct ha *ha = context;
    remove_components(ha, ha->removed);
    if (ha->removal_wait_ms < LAST_REMOVAL_WAIT_MS) {
        remove_again_after(ha, 2 * ha->removal_wait_ms);
        return;
    }
    json_object_clear(ha->removed);
    retain_removed(ha);
}

static void note_picture_change(void *context, json_t *state)
{
    (void)state;
    struct ha *ha = context;
    if (ha->pictures)
        ha_pictures_note_change(ha->pictures);
}

static void on_time_set(void *context, uint64_t unix_ms)
{
    (void)unix_ms;
    struct ha *ha = context;
    if (ha->pictures)
        ha_pictures_resend_all(ha->pictures);
}

static void on_key_state(void *context, struct place place, json_t *state)
{
    struct ha *ha = context;
    note_picture_change(ha, state);
    if (!ha->settings.discovery || !ha->client || place.page != MAIN_PAGE)
        return;
    json_auto_t *light = ha_lights_state_if_changed(ha->lights, place.key, state);
    if (light) {
        char *topic = must_format("%s/key/%u/light", ha->base, place.key + 1);
        retain(ha, topic, light);
        free(topic);
    }
}

struct ha *ha_new(struct event_base *loop, const struct ha_settings *settings, const char *base,
                  struct wall *wall, struct terminal *terminal)
{
    struct ha *ha = must_alloc(1, sizeof *ha);
    char *id = ha_device_id(base);
    ha->settings = *settings;
    ha->base = base;
    ha->wall = wall;
    ha->terminal = terminal;
    ha->birth_topic = must_format("%s/status", settings->prefix);
    ha->config_topic = must_format("%s/device/%s/config", settings->prefix, id);
    ha->removed_topic = must_format("%s/removed", base);
    ha->lights = ha_lights_new(wall);
    ha->key_cache = must(json_array());
    ha->removed = must(json_object());
    ha->next_removal = timer_new(loop, remove_again, ha);
    if (settings->discovery && settings->pictures)
        ha->pictures = ha_pictures_new(loop, wall, retain_picture, ha);
    ha->listener = (struct wall_listener){.context = ha,
                                          .on_key_state = on_key_state,
                                          .on_state = note_picture_change,
                                          .on_time_set = on_time_set};
    wall_listen(wall, &ha->listener);
    free(id);
    return ha;
}

void ha_free(struct ha *ha)
{
    if (!ha)
        return;
    wall_stop_listening(&ha->listener);
    ha_pictures_free(ha->pictures);
    timer_free(ha->next_removal);
    json_decref(ha->removed);
    free(ha->lights);
    free(ha->birth_topic);
    free(ha->config_topic);
    free(ha->removed_topic);
    json_decref(ha->key_cache);
    free(ha);
}

static void report_entities_again(struct ha *ha)
{
    ha_lights_forget_published(ha->lights);
    if (ha->pictures)
        ha_pictures_resend_all(ha->pictures);
}

static void announce(void *context, struct mqtt_client *client, bool check_for_removals)
{
    struct ha *ha = context;
    ha->client = client;
    if (check_for_removals) { /* fetch before publishing replaces the old message */
        ha->awaits_old_device = true;
        if (ha->settings.discovery)
            mqtt_client_fetch_retained(client, ha->config_topic);
        mqtt_client_fetch_retained(client, ha->removed_topic);
    }
    if (!ha->settings.discovery)
        return;
    retain_device(ha, NULL);
    report_entities_again(ha);
}

static bool payload_is(const struct mqtt_message *message, const char *text)
{
    return message->size == strlen(text) && memcmp(message->payload, text, message->size) == 0;
}

static void take_old_device(struct ha *ha, const struct mqtt_message *old)
{
    ha->found_old_device = true;
    if (!ha->settings.discovery)
        return;
    /* Usually the message is unchanged. Compare the bytes first, because parsing it takes megabytes
     * of memory. */
    struct ha_device device = device_of(ha);
    char *message = ha_device_message(&device, NULL);
    bool is_unchanged = payload_is(old, message);
    free(message);
    if (is_unchanged)
        return;

    json_auto_t *old_device = json_loadb(old->payload, old->size, 0, NULL);
    json_auto_t *removed =
        ha_device_missing_components(&device, json_object_get(old_device, "components"));
    if (json_object_size(removed) == 0)
        return;
    remove_components(ha, removed);
    json_object_update(ha->removed, removed);
    retain_removed(ha);
}

/* Reads the retained list of removed components, which arrives after the retained discovery
 * message. If there was no discovery message, the user has deleted the device with all its
 * components, so the list is dropped. */
static void take_old_removed(struct ha *ha, const struct mqtt_message *old)
{
    if (ha->found_old_device) {
        struct ha_device device = device_of(ha);
        json_auto_t *components = json_loadb(old->payload, old->size, 0, NULL);
        json_object_update_missing_new(ha->removed,
                                       ha_device_missing_components(&device, components));
    }
    retain_removed(ha);
}

/* Home Assistant may have been down when components were removed, and it removes only components
 * that were announced since its start. So announce the removed components once more, and then
 * remove them again. */
static void on_home_assistant_start(struct ha *ha)
{
    retain_device(ha, ha->removed);
    if (json_object_size(ha->removed) > 0)
        remove_again_after(ha, FIRST_REMOVAL_WAIT_MS);
    report_entities_again(ha);
    wall_report_all_in_turns(ha->wall);
    if (ha->terminal)
        terminal_report_all(ha->terminal);
}

/* With discovery off, the broker may deny the wall access to Home Assistant's prefix. So clear the
 * discovery message only if a retained key/1/light shows that the wall was once announced. */
static void withdraw_if_announced(const struct ha *ha, const struct mqtt_message *message)
{
    char *light_topic = must_format("%s/key/1/light", ha->base);
    if (strcmp(message->topic, light_topic) == 0)
        mqtt_client_publish(ha->client, ha->config_topic, "", 0, MQTT_RETAINED);
    free(light_topic);
}

static bool take_message(void *context, const struct mqtt_message *message)
{
    struct ha *ha = context;
    if (!ha->client) /* a message can come before its SUBACK; the announcement follows anyway */
        return false;
    if (!ha->settings.discovery && message->retained)
        withdraw_if_announced(ha, message);
    if (strcmp(message->topic, ha->birth_topic) == 0) {
        if (ha->settings.discovery && !message->retained && payload_is(message, "online"))
            on_home_assistant_start(ha);
        return true;
    }
    bool is_device = strcmp(message->topic, ha->config_topic) == 0;
    bool is_removed_list = strcmp(message->topic, ha->removed_topic) == 0;
    if (message->retained && is_device && ha->awaits_old_device)
        take_old_device(ha, message);
    ha->awaits_old_device &= !is_device;
    if (message->retained && is_removed_list)
        take_old_removed(ha, message);
    return is_device || is_removed_list;
}

static bool set_light(void *context, const struct command *command, struct problem *problem)
{
    struct ha *ha = context;
    return command->replayed || ha_lights_obey(ha->lights, command, problem);
}

struct bridge_discovery ha_discovery(struct ha *ha)
{
    return (struct bridge_discovery){
        .context = ha,
        .filter = ha->settings.discovery ? ha->birth_topic : NULL,
        .status_topic = ha->birth_topic,
        .has_lights = ha->settings.discovery,
        .has_pictures = ha->pictures != NULL,
        .announce = announce,
        .take_message = take_message,
        .set_light = set_light,
        .light_fields = &light_fields,
    };
}
