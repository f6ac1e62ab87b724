/* The discovery message. Ids come from the topics and the keys' numbers, so names can change. */
#pragma once

#include "terminal/codes.h"
#include "wall/pages.h"

struct ha_settings {
    bool discovery; /* if off, a device that was announced earlier is removed */
    const char *prefix;
    bool pictures;
    bool key_entities; /* each key's light and text */
};

/* Different for each `base`, in the characters that Home Assistant allows. The caller frees it. */
char *ha_device_id(const char *base);

/* The rest return a new reference. `terminal_keys` is NULL if there is no terminal. */
json_t *ha_device_describe(const char *base, const struct pages *pages,
                           const struct terminal_key *terminal_keys,
                           const struct ha_settings *settings);

/* Those of `old_components`, which may be anything, that `device` lacks. */
json_t *ha_device_components_gone(json_t *device, json_t *old_components);

/* `device` with more components. Where both have one, its own stays. */
json_t *ha_device_with(json_t *device, json_t *further_components);

/* Each component with nothing but its platform, which has Home Assistant remove it. */
json_t *ha_device_removals(json_t *components);
