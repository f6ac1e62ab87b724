/* The look and gestures of each kind of device, as the settings that a person could have written.
 */
#pragma once

#include "base/problem.h"

#include <jansson.h>

/* For an entity from announcement_entities(): a new object with the text of each setting of a key,
 * or NULL if the entity gives no key. */
json_t *kinds_settings(const json_t *entity, struct problem *problem);
