#include "updates.h"

#include "base/memory.h"
#include "draw/icon_names.h"

#include <err.h>
#include <jansson.h>
#include <mqtt_protocol.h>
#include <stdlib.h>

#define MOST_IN_ONE_LENGTH_BYTE 127

static void add_icon(void *icons, const char *name)
{
    json_array_append_new(icons, json_string(name));
}

static json_t *read_icons(void)
{
    struct problem problem;
    struct icon_names *names = icon_names_open("share/screenkeyd/icon-names.txt", &problem);
    if (!names)
        errx(EXIT_FAILURE, "%s", problem.message);
    json_t *icons = must(json_array());
    icon_names_each(names, add_icon, icons);
    icon_names_close(names);
    return icons;
}

static void write_packet(FILE *packets, enum channel channel, const char *base, unsigned key,
                         const char *icon, const char *text)
{
    char topic[MOST_IN_ONE_LENGTH_BYTE];
    char payload[MOST_IN_ONE_LENGTH_BYTE];
    int topic_size = snprintf(topic, sizeof topic,
                              channel == TO_SET ? "%s/key/%u/set" : "%s-device/%u", base, key);
    int size = (int)sizeof(uint16_t) + topic_size +
               snprintf(payload, sizeof payload, "{\"icon\":\"mdi:%s\",\"text\":%s}", icon, text);
    if (size > MOST_IN_ONE_LENGTH_BYTE)
        errx(EXIT_FAILURE, "the update with %s is too long", icon);
    fprintf(packets, "%c%c%c%c%s%s", CMD_PUBLISH, size, 0, topic_size, topic, payload);
}

struct updates updates_make(enum channel channel, const char *base, unsigned keys, unsigned first,
                            unsigned count)
{
    static json_t *icons;
    if (!icons)
        icons = read_icons();
    struct updates updates = {.starts = must_alloc(count + 1, sizeof(size_t))};
    size_t size;
    FILE *packets = must(open_memstream(&updates.packets, &size));
    for (unsigned i = 0; i < count; i++) {
        unsigned number = first + i;
        const json_t *icon = json_array_get(icons, number % json_array_size(icons));
        snprintf(updates.last_text, sizeof updates.last_text, "\"%u\"", number);
        write_packet(packets, channel, base, number % keys + 1, json_string_value(icon),
                     updates.last_text);
        updates.starts[i + 1] = (size_t)ftell(packets);
    }
    fclose(packets);
    return updates;
}

void updates_free(struct updates *updates)
{
    free(updates->packets);
    free(updates->starts);
}
