/* Builds the discovery message. Ids derive from the base topic and the keys' numbers, so renaming a
 * key keeps its entities. */
#pragma once

#include "terminal/codes.h"
#include "wall/pages.h"

struct ha_settings {
    bool discovery; /* if off, a device that was announced earlier is removed */
    const char *prefix;
    bool pictures;
    bool key_entities; /* whether each key gets a light and a text entity */
};

/* Returns an id that is unique to `base`, and has only characters that Home Assistant allows. The
 * caller frees it. */
char *ha_device_id(const char *base);

struct ha_device {
    const char *base;
    const struct pages *pages;
    const struct terminal_key *terminal_keys; /* NULL if there is no terminal */
    const struct ha_settings *settings;
    /* A JSON array, empty at first, that caches each key's part of the message. Describing all keys
     * again would hold the loop for milliseconds. It is valid for one `base` and `settings`. */
    json_t *key_cache;
};

/* Returns the discovery message, which the caller frees. `further_components` may be NULL, and must
 * not include a component of one of the device's keys. */
char *ha_device_message(const struct ha_device *device, json_t *further_components);

/* Returns the components that are in `old_components` but not in `device`, as a new reference.
 * `old_components` may be any JSON, or NULL. */
json_t *ha_device_missing_components(const struct ha_device *device, json_t *old_components);

/* Reduces each component to its platform alone. That form tells Home Assistant to remove the
 * component. Returns a new reference. */
json_t *ha_device_removals(json_t *components);
