#include "discovery/tasmota.h"

#include "base/memory.h"
#include "discovery/announcement.h"
#include "message/content.h"

#include <stdlib.h>
#include <string.h>

#define MAX_RELAYS 32
#define MAX_SENSORS 128

enum prefix {
    COMMAND,
    STATE,
    TELEMETRY,
};

enum relay_type {
    RELAY = 1,
    LIGHT,
    SHUTTER, /* takes two relays */
};

static const char *item_or(const json_t *config, const char *list, size_t index,
                           const char *otherwise)
{
    const char *item = json_string_value(json_array_get(json_object_get(config, list), index));
    return item ? item : otherwise;
}

static json_t *topic_of(const json_t *config, enum prefix prefix, const char *last)
{
    const char *mac = content_string(config, "mac");
    const char *const parts[][2] = {
        {"%prefix%", item_or(config, "tp", prefix, NULL)},
        {"%topic%", content_string(config, "t")},
        {"%hostname%", content_string(config, "hn")},
        {"%id%", mac && strlen(mac) > 6 ? mac + strlen(mac) - 6 : NULL},
    };
    const char *pattern = content_string(config, "ft");
    char *topic = must_strdup(pattern ? pattern : "%prefix%/%topic%/");
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const char *at = parts[i][1] ? strstr(topic, parts[i][0]) : NULL;
        if (!at)
            continue;
        char *longer = must_format("%.*s%s%s", (int)(at - topic), topic, parts[i][1],
                                   at + strlen(parts[i][0]));
        free(topic);
        topic = longer;
    }
    bool has_slash = *topic && topic[strlen(topic) - 1] == '/';
    json_t *whole = json_sprintf("%s%s%s", topic, has_slash ? "" : "/", last);
    free(topic);
    return whole;
}

/* Returns it, borrowed. */
static json_t *add_entity(json_t *entities, const json_t *config, const char *part,
                          const char *platform, const char *name)
{
    const char *device = content_string(config, "dn");
    json_t *entity =
        must(json_pack("{ss s{ss?} ss? s[{so?ss?}]}", "platform", platform, "device", "name",
                       device, "name", name && device && strcmp(name, device) == 0 ? NULL : name,
                       "availability", "topic", topic_of(config, TELEMETRY, "LWT"),
                       "payload_not_available", content_string(config, "ofln")));
    announcement_give_name(entity);
    json_object_set_new(entities, part, entity);
    return entity;
}

static void set_topic(json_t *entity, const char *option, const json_t *config, enum prefix prefix,
                      const char *last)
{
    json_object_set_new(entity, option, topic_of(config, prefix, last));
}

static void add_relay(json_t *entities, const json_t *config, size_t index, bool is_light)
{
    bool has_several = json_integer_value(json_array_get(json_object_get(config, "rl"), 1)) != 0;
    char power[32] = "POWER";
    if (has_several)
        snprintf(power, sizeof power, "POWER%zu", index + 1);
    json_t *entity = add_entity(entities, config, power, is_light ? "light" : "switch",
                                item_or(config, "fn", index, has_several ? power : NULL));
    json_object_set_new(entity, "payload_off", json_string(item_or(config, "state", 0, "OFF")));
    json_object_set_new(entity, "payload_on", json_string(item_or(config, "state", 1, "ON")));
    set_topic(entity, "command_topic", config, COMMAND, power);
    set_topic(entity, "ask_topic", config, COMMAND, power);
    set_topic(entity, "state_topic", config, STATE, power);
    if (!is_light || has_several || json_integer_value(json_object_get(config, "lt_st")) == 0)
        return;
    set_topic(entity, "command_topic", config, COMMAND, "Backlog");
    set_topic(entity, "ask_topic", config, COMMAND, "State");
    set_topic(entity, "state_topic", config, STATE, "RESULT");
    json_object_set_new(entity, "schema", json_string("tasmota"));
}

static void add_shutter(json_t *entities, const json_t *config, size_t number)
{
    static const char *const commands[][2] = {
        {"payload_open", "Open"}, {"payload_close", "Close"}, {"payload_stop", "Stop"}};
    char name[40];
    snprintf(name, sizeof name, "Shutter%zu", number);
    json_t *entity = add_entity(entities, config, name, "cover", name);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        json_object_set_new(entity, commands[i][0],
                            json_sprintf("Shutter%s%zu", commands[i][1], number));
    json_object_set_new(entity, "position_template", json_sprintf("%s.Position", name));
    const char *options = item_or(config, "sho", number - 1, NULL);
    json_int_t bits =
        json_integer_value(json_array_get(json_object_get(config, "sho"), number - 1));
    if (options ? strtol(options, NULL, 10) & 1 : bits & 1) /* ShutterInvert */
        json_object_update_new(entity,
                               json_pack("{sisi}", "position_open", 0, "position_closed", 100));
    set_topic(entity, "command_topic", config, COMMAND, "Backlog");
    set_topic(entity, "position_topic", config, STATE, "RESULT");
    snprintf(name, sizeof name, "ShutterPosition%zu", number);
    set_topic(entity, "ask_topic", config, COMMAND, name);
}

json_t *tasmota_outputs(const json_t *config)
{
    json_t *entities = must(json_object());
    const json_t *relays = json_object_get(config, "rl");
    size_t shutter_relays = 0;
    for (size_t i = 0; i < json_array_size(relays) && i < MAX_RELAYS; i++) {
        json_int_t type = json_integer_value(json_array_get(relays, i));
        if (type == RELAY || type == LIGHT)
            add_relay(entities, config, i, type == LIGHT);
        else if (type == SHUTTER && ++shutter_relays % 2 == 0)
            add_shutter(entities, config, shutter_relays / 2);
    }
    return entities;
}

static void describe_quantity(json_t *entity, const char *quantity, const json_t *readings)
{
    static const char *const known[][3] = {
        {"Temperature", "°C", "temperature"},
        {"DewPoint", "°C", "temperature"},
        {"Humidity", "%", "humidity"},
        {"Pressure", "hPa", "pressure"},
        {"Illuminance", "lx", "illuminance"},
        {"CarbonDioxide", "ppm", "carbon_dioxide"},
        {"Power", "W", "power"},
        {"Voltage", "V", "voltage"},
        {"Current", "A", "current"},
        {"Total", "kWh", "energy"},
        {"Today", "kWh", "energy"},
        {"Yesterday", "kWh", "energy"},
    };
    const char *degrees = content_string(readings, "TempUnit");
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (strcmp(quantity, known[i][0]) != 0)
            continue;
        const char *unit = known[i][1];
        if (strcmp(unit, "°C") == 0 && degrees && strcmp(degrees, "F") == 0)
            unit = "°F";
        else if (strcmp(unit, "hPa") == 0 && content_string(readings, "PressureUnit"))
            unit = content_string(readings, "PressureUnit");
        json_object_update_new(
            entity, json_pack("{ssss}", "unit_of_measurement", unit, "device_class", known[i][2]));
    }
}

/* `channel` counts from 1, and is 0 if there is only one. */
static void add_sensor(json_t *entities, const json_t *config, const json_t *readings,
                       const char *chip, const char *quantity, size_t channel)
{
    char *path = must_format(channel ? "%s.%s.%zu" : "%s.%s", chip, quantity, channel - 1);
    char *name = must_format(channel ? "%s %s %zu" : "%s %s", chip, quantity, channel);
    json_t *entity = add_entity(entities, config, path, "sensor", name);
    set_topic(entity, "state_topic", config, TELEMETRY, "SENSOR");
    json_object_set_new(entity, "value_template", json_string(path));
    describe_quantity(entity, quantity, readings);
    free(name);
    free(path);
}

json_t *tasmota_sensors(const json_t *config, const json_t *sensors)
{
    json_t *entities = must(json_object());
    json_t *readings = json_object_size(config) > 0 ? json_object_get(sensors, "sn") : NULL;
    const char *chip;
    json_t *quantities;
    json_object_foreach (readings, chip, quantities) {
        const char *quantity;
        json_t *value;
        json_object_foreach (strncmp(chip, "Shutter", 7) ? quantities : NULL, quantity, value) {
            size_t channels = json_array_size(value);
            for (size_t i = channels > 0; i <= channels; i++)
                if (json_is_number(i ? json_array_get(value, i - 1) : value) &&
                    json_object_size(entities) < MAX_SENSORS)
                    add_sensor(entities, config, readings, chip, quantity, i);
        }
    }
    return entities;
}
