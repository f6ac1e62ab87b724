/* Tasmota's own discovery messages, as entities in Home Assistant's terms. */
#pragma once

#include <jansson.h>

#define TASMOTA_PREFIX "tasmota/discovery/"

/* Both return a new object of entities by part. Sensors are announced in a message of their own,
 * which has neither the device's name nor its topics. */
json_t *tasmota_outputs(const json_t *config);
json_t *tasmota_sensors(const json_t *config, const json_t *sensors);
