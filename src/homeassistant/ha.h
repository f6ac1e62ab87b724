/* The wall as a device in Home Assistant. */
#pragma once

#include "homeassistant/device.h"
#include "mqtt/bridge.h"

struct ha;

/* `base` is "<prefix>/<name>". `terminal` may be NULL. The arguments must outlive it. */
struct ha *ha_new(struct event_base *loop, const struct ha_settings *settings, const char *base,
                  struct wall *wall, struct terminal *terminal);

/* Takes NULL. */
void ha_free(struct ha *ha);

/* What a bridge needs to carry the device. It holds until ha_free(). */
struct bridge_discovery ha_discovery(struct ha *ha);
