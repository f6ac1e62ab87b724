#include "homeassistant/device.h"

#include "base/memory.h"
#include "base/text.h"
#include "homeassistant/components.h"
#include "homeassistant/terminal.h"
#include "message/content.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* On a larger wall, only the keys that have a name start with all their entities enabled. */
#define MOST_KEYS_ALL_ENABLED 16

char *ha_device_id(const char *base)
{
    char *id = must_alloc(strlen("_xx") * strlen(base) + 1, 1);
    for (char *end = id; *base; base++) {
        if (isalnum((unsigned char)*base))
            *end++ = *base;
        else if (*base == '/')
            *end++ = '-';
        else
            end += sprintf(end, "_%02x", (unsigned char)*base);
    }
    return id;
}

static const char *wall_name(const char *base)
{
    return strrchr(base, '/') + 1;
}

/* Lowers ASCII letters, and replaces other ASCII characters except digits with `_`. Non-ASCII
 * characters stay, because Home Assistant transliterates them. */
static char *slug_of(const char *name)
{
    char *slug = must_strdup(name);
    for (char *letter = slug; *letter; letter++)
        if (isascii(*letter))
            *letter = (char)(isalnum((unsigned char)*letter) ? tolower(*letter) : '_');
    return slug;
}

static json_t *key_topic(const struct ha_components *device, unsigned number, const char *path)
{
    return must(json_sprintf("%s/key/%u/%s", device->base, number, path));
}

struct ha_key {
    unsigned number;
    const char *name;
    bool starts_enabled;
};

/* Adds a key's entity with an entity_category. The category keeps the entity off automatic
 * dashboards, and out of actions such as "all the lights in this room". */
static void add_key_setting(const struct ha_components *device, const struct ha_key *key,
                            const char *platform, const char *what, json_t *entity)
{
    char id[32];
    snprintf(id, sizeof id, "key_%u_%s", key->number, what);
    json_object_set_new(must(entity), "name", json_sprintf("%s %s", key->name, what));
    json_object_set_new(entity, "entity_category",
                        json_string(strcmp(platform, "image") == 0 ? "diagnostic" : "config"));
    if (!key->starts_enabled)
        json_object_set_new(entity, "enabled_by_default", json_false());
    ha_add_entity(device, platform, id, entity);
}

/* Returns a template that always yields the same JSON: the key's number and the base topic. Braces
 * in the topic are escaped, so that they cannot start a Jinja expression. */
static json_t *attributes_template(const struct ha_components *device, unsigned number)
{
    char *text = NULL;
    size_t size = 0;
    FILE *template = must(open_memstream(&text, &size));
    fprintf(template, "{\"key\":%u,\"topic\":\"", number);
    for (const char *letter = device->base; *letter; letter++)
        fprintf(template, strchr("{}\"\\", *letter) ? "\\u%04x" : "%c", *letter);
    fputs("\"}", template);
    fclose(template);
    json_t *string = must(json_string(text));
    free(text);
    return string;
}

static void add_events(const struct ha_components *device, const struct ha_key *key)
{
    char id[32];
    json_t *types = must(json_array());
    for (enum gesture_event event = 0; event < GESTURE_EVENT_COUNT; event++) {
        const char *name = gesture_event_name(event);
        json_array_append_new(types, json_string(name));
        snprintf(id, sizeof id, "key_%u_%s", key->number, name);
        ha_add_trigger(device, id, event,
                       json_pack("{so so ss ss}", "topic", key_topic(device, key->number, "event"),
                                 "subtype", json_sprintf("Key %u", key->number), "payload", name,
                                 "value_template", "{{value_json.event_type}}"));
    }

    /* The attributes tell a blueprint where to publish. The value template drops the events of keys
     * whose owner ends in "-secret", such as a keypad's digits, since Home Assistant's recorder
     * would store the code. */
    snprintf(id, sizeof id, "key_%u", key->number);
    ha_add_entity(device, "event", id,
                  json_pack("{ss ss ss so so so so}", "name", key->name, "device_class", "button",
                            "value_template", "{{value if '-secret\"' not in value}}",
                            "state_topic", key_topic(device, key->number, "event"), "event_types",
                            types, "json_attributes_topic", ha_topic(device, "status"),
                            "json_attributes_template", attributes_template(device, key->number)));
}

static void add_light_and_text(const struct ha_components *device, const struct ha_key *key)
{
    add_key_setting(device, key, "light", "backlight",
                    json_pack("{ss so so s[s] sb sb s[ss] sb}", "schema", "json", "state_topic",
                              key_topic(device, key->number, "light"), "command_topic",
                              key_topic(device, key->number, "light/set"), "supported_color_modes",
                              "rgb", "brightness", true, "effect", true, "effect_list", "steady",
                              "blink", "transition", false));
    add_key_setting(
        device, key, "text", "text",
        json_pack(
            "{so so so ss}", "state_topic", key_topic(device, key->number, "state"),
            "value_template",
            json_sprintf("{{ (value_json.text | default('') | replace('\\n', '\\\\n'))[:%d] }}",
                         LONGEST_TEXT_STATE),
            "command_topic", key_topic(device, key->number, "set"), "command_template",
            "{{ {'text': value | replace('\\\\n', '\\n')} | to_json }}"));
}

static void add_key(const struct ha_components *device, const struct ha_key *key,
                    const struct ha_settings *settings)
{
    add_events(device, key);
    if (settings->key_entities)
        add_light_and_text(device, key);
    if (settings->pictures)
        add_key_setting(device, key, "image", "picture",
                        json_pack("{so ss}", "image_topic",
                                  key_topic(device, key->number, "picture"), "content_type",
                                  "image/png"));
}

static void add_counter(const struct ha_components *device, const char *counter, const char *name)
{
    ha_add_entity(device, "sensor", counter,
                  json_pack("{ss ss ss so so}", "name", name, "entity_category", "diagnostic",
                            "state_class", "total_increasing", "state_topic",
                            ha_topic(device, "stats"), "value_template",
                            json_sprintf("{{ value_json.%s }}", counter)));
}

static void add_wall(const struct ha_components *device, const struct pages *pages)
{
    ha_add_entity(device, "select", "page",
                  json_pack("{ss ss so so ss so ss}", "name", "Page", "icon",
                            "mdi:book-open-variant", "options", pages_names(pages), "state_topic",
                            ha_topic(device, "state"), "value_template", "{{ value_json.page }}",
                            "command_topic", ha_topic(device, "set"), "command_template",
                            "{{ {'page': value} | to_json }}"));
    ha_add_entity(device, "switch", "sleep",
                  json_pack("{ss ss so ss so}", "name", "Sleep", "icon", "mdi:sleep", "state_topic",
                            ha_topic(device, "state"), "value_template",
                            "{{ 'ON' if value_json.sleep else 'OFF' }}", "command_topic",
                            ha_topic(device, "set/sleep")));
    ha_add_entity(device, "notify", "notice",
                  json_pack("{ss so ss}", "name", "Notice", "command_topic",
                            ha_topic(device, "set/notify"), "command_template",
                            "{{ {'text': value} | to_json }}"));
    ha_add_entity(device, "binary_sensor", "power",
                  json_pack("{ss ss ss so ss}", "name", "Key power", "device_class", "power",
                            "entity_category", "diagnostic", "state_topic",
                            ha_topic(device, "stats"), "value_template",
                            "{{ 'ON' if value_json.powered else 'OFF' }}"));
    add_counter(device, "clock_stalls", "Clock stalls");
}

static json_t *describe_model(const struct grid *grid)
{
    return grid_keys(grid) > 0
               ? json_sprintf("%ux%u %s", grid->columns, grid->rows, grid->model->name)
               : json_string("TKL-020-LCD");
}

/* Describes everything but the wall's keys. The last member is `components`. */
static json_t *describe_without_keys(const struct ha_device *device,
                                     const struct ha_components *components)
{
    const struct grid *grid = pages_grid(device->pages);
    if (grid_keys(grid) > 0)
        add_wall(components, device->pages);
    add_counter(components, "errors", "Errors");
    if (device->terminal_keys)
        ha_terminal_add(components, device->terminal_keys);

    /* `connections` is spelt out for the same reason as the payloads in ha_availability(). */
    return must(json_pack("{s{s[s] s[] ss ss so ss} s{ss ss} s[o] sO}", "device", "identifiers",
                          components->id, "connections", "name", wall_name(device->base),
                          "manufacturer", PACKAGE_NAME, "model", describe_model(grid), "sw_version",
                          PACKAGE_VERSION, "origin", "name", PACKAGE_NAME, "sw_version",
                          PACKAGE_VERSION, "availability", ha_availability(components, "status"),
                          "components", components->all));
}

/* Returns the key's components as the members of a JSON object, without its braces. The text
 * belongs to the cache. */
static const char *describe_key(const struct ha_device *device, struct ha_components components,
                                unsigned index)
{
    const char *name = pages_key_name(device->pages, (struct place){MAIN_PAGE, index});
    if (index == json_array_size(device->key_cache))
        json_array_append_new(device->key_cache, json_object());
    json_t *cached = json_array_get(device->key_cache, index);
    if (!content_string(cached, "text") || !text_equal(name, content_string(cached, "name"))) {
        char numbered[16];
        snprintf(numbered, sizeof numbered, "Key %u", index + 1);
        struct ha_key key = {index + 1, name ? name : numbered,
                             name || grid_keys(pages_grid(device->pages)) <= MOST_KEYS_ALL_ENABLED};
        json_auto_t *own = must(json_object());
        components.all = own;
        add_key(&components, &key, device->settings);
        char *text = must(json_dumps(own, JSON_COMPACT | JSON_EMBED));
        json_object_set_new(cached, "text", json_string_nocheck(text));
        json_object_set_new(cached, "name", name ? json_string(name) : json_null());
        free(text);
    }
    return content_string(cached, "text");
}

/* `further_components` come first. Home Assistant 2026.2 stops reading the message at a component
 * that it is still setting up, and that is likely for the device's own components. */
char *ha_device_message(const struct ha_device *device, json_t *further_components)
{
    json_auto_t *all = must(further_components ? json_copy(further_components) : json_object());
    struct ha_components components = {device->base, ha_device_id(device->base),
                                       slug_of(wall_name(device->base)), all};
    json_auto_t *description = describe_without_keys(device, &components);
    char *start = must(json_dumps(description, JSON_COMPACT));

    char *message = NULL;
    size_t size = 0;
    FILE *stream = must(open_memstream(&message, &size));
    fwrite(start, 1, strlen(start) - strlen("}}"), stream);
    for (unsigned index = 0; index < grid_keys(pages_grid(device->pages)); index++)
        fprintf(stream, ",%s", describe_key(device, components, index));
    fputs("}}", stream);
    fclose(stream);
    free(start);
    free(components.id);
    free(components.slug);
    return must(message);
}

/* A retained discovery message may have the full or the abbreviated member name. */
static json_t *platform_of(const json_t *component)
{
    json_t *platform = json_object_get(component, "p");
    return platform ? platform : json_object_get(component, "platform");
}

json_t *ha_device_missing_components(const struct ha_device *device, json_t *old_components)
{
    char *message = ha_device_message(device, NULL);
    json_auto_t *current = must(json_loads(message, 0, NULL));
    free(message);
    json_t *removed = must(json_object());
    const char *id;
    json_t *component;
    json_object_foreach (old_components, id, component) {
        if (platform_of(component) && !json_object_get(json_object_get(current, "components"), id))
            json_object_set(removed, id, component);
    }
    return removed;
}

json_t *ha_device_removals(json_t *components)
{
    json_t *removals = must(json_object());
    const char *id;
    json_t *component;
    json_object_foreach (components, id, component)
        json_object_set_new(removals, id, json_pack("{sO}", "platform", platform_of(component)));
    return removals;
}
