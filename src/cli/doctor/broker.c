/* Logs in and subscribes as the daemon would, but with a different client id. The test messages are
 * not retained, and go to topics that neither the wall nor Home Assistant listens to. */
#include "base/memory.h"
#include "cli/doctor/checks.h"
#include "discovery/catalog.h"
#include "homeassistant/device.h"
#include "mqtt/topics.h"

#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TIMEOUT_S 60

struct broker_check {
    struct doctor *doctor;
    struct event_base *loop;
    struct mqtt_client *client;
    /* Maps a finding's text to whether it is a fault, so that repeats count once. */
    json_t *findings;
    json_t *silent; /* its member names are the needed topics on which nothing has arrived */
    struct catalog *catalog; /* NULL unless a key has a `device` */
    bool accepted;
    struct problem problem;
};

static void on_outcome(void *context, const struct problem *refusal)
{
    struct broker_check *check = context;
    check->accepted = !refusal;
    if (refusal)
        check->problem = *refusal;
    event_base_loopbreak(check->loop);
}

/* Only a finding about the wall's own topics is a fault, since the keys work without Home
 * Assistant. */
static void on_finding(void *context, const char *topic, const char *text)
{
    struct broker_check *check = context;
    const char *base = check->doctor->config->topic;
    bool is_fault = topic && strncmp(topic, base, strlen(base)) == 0;
    json_object_set_new_nocheck(check->findings, text, json_boolean(is_fault));
}

static char *announcement_topic(const struct config *config)
{
    char *id = ha_device_id(config->topic);
    char *topic = must_format("%s/device/%s/doctor", config->ha.prefix, id);
    free(id);
    return topic;
}

static void try_announcement(struct mqtt_client *client, const struct config *config)
{
    json_auto_t *key_cache = must(json_array());
    struct ha_device device = {config->topic, config->keys.pages,
                               config->terminal_device ? config->terminal.keys : NULL, &config->ha,
                               key_cache};
    char *payload = ha_device_message(&device, NULL);
    char *topic = announcement_topic(config);
    mqtt_client_publish(client, topic, payload, strlen(payload), MQTT_ONCE);
    free(topic);
    free(payload);
}

static void on_link(void *context, bool up)
{
    struct broker_check *check = context;
    if (up && check->doctor->config->ha.discovery)
        try_announcement(check->client, check->doctor->config);
}

static void ignore(void *context, const struct mqtt_message *message)
{
    (void)context, (void)message;
}

static void ignore_change(void *context)
{
    (void)context;
}

/* Frees the filter. */
static void try_subscription(struct mqtt_client *client, char *filter)
{
    mqtt_client_subscribe(client, filter, ignore, NULL);
    free(filter);
}

static void on_followed_message(void *context, const struct mqtt_message *message)
{
    json_t *silent = context;
    const char *filter;
    json_t *unused;
    void *next;
    json_object_foreach_safe(silent, next, filter, unused)
    {
        bool matches = false;
        mosquitto_topic_matches_sub(filter, message->topic, &matches);
        if (matches)
            json_object_del(silent, filter);
    }
}

static void listen_for(struct broker_check *check, const struct rule *rule)
{
    if (rule && rule->device && !check->catalog)
        check->catalog =
            catalog_new(check->client, NULL, check->doctor->config->ha.prefix, ignore_change, NULL);
    if (rule && rule->follow && !json_object_get(check->silent, rule->follow)) {
        json_object_set_nocheck(check->silent, rule->follow, json_true());
        mqtt_client_subscribe(check->client, rule->follow, on_followed_message, check->silent);
    }
}

static void wait_for_outcome(struct broker_check *check, const struct config *config)
{
    for (unsigned i = 0; topic_filter_at(i); i++)
        try_subscription(check->client, must_format("%s/%s", config->topic, topic_filter_at(i)));
    if (config->ha.discovery) {
        try_subscription(check->client, must_format("%s/status", config->ha.prefix));
        try_subscription(check->client, announcement_topic(config));
    }
    for (size_t i = 0; i < config->keys.count; i++)
        listen_for(check, config->keys.keys[i].key->rule);
    for (size_t i = 0; i < config->terminal_rule_count; i++)
        listen_for(check, config->terminal_rules[i].rule);
    problem_set(&check->problem, "%s port %u: no answer in %d s; check host, port and DNS",
                config->mqtt.host, config->mqtt.port, TIMEOUT_S);
    event_base_loopexit(check->loop, &(struct timeval){.tv_sec = TIMEOUT_S});
    event_base_dispatch(check->loop);
    if (check->catalog && catalog_is_empty(check->catalog)) {
        char *filter = must_format("%s/+/+/config", config->ha.prefix);
        json_object_set_nocheck(check->silent, filter, json_true());
        free(filter);
    }
    catalog_free(check->catalog);
}

static void try_broker(struct broker_check *check, const struct config *config)
{
    struct mqtt_settings settings = config->mqtt;
    char *client_id = settings.client_id
                          ? must_format("%sdoctor", settings.client_id)
                          : must_format(PACKAGE_NAME "-doctor:%s:%d", config->topic, (int)getpid());
    if (settings.client_id)
        settings.client_id = client_id;
    char *status_topic = must_format("%s/doctor", config->topic);
    struct mqtt_caller caller = {
        .client_id = client_id,
        .status_topic = status_topic,
        .context = check,
        .on_link = on_link,
        .on_probed = on_outcome,
        .on_finding = on_finding,
    };
    check->client = mqtt_client_new(check->loop, &settings, &caller, &check->problem);
    if (check->client)
        wait_for_outcome(check, config);
    mqtt_client_free(check->client);
    free(status_topic);
    free(client_id);
}

void doctor_check_broker(struct doctor *doctor)
{
    const struct mqtt_settings *mqtt = &doctor->config->mqtt;
    json_auto_t *findings = must(json_object());
    json_auto_t *silent = must(json_object());
    struct broker_check check = {
        .doctor = doctor, .loop = must(event_base_new()), .findings = findings, .silent = silent};
    try_broker(&check, doctor->config);
    event_base_free(check.loop);
    if (check.accepted)
        doctor_say(doctor, VERDICT_OK, "broker", "%s port %u accepts the login%s", mqtt->host,
                   mqtt->port, mqtt->tls ? " over TLS" : "");
    else
        doctor_say(doctor, VERDICT_FAULT, "broker", "%s", check.problem.message);
    const char *text;
    json_t *is_fault;
    json_object_foreach (findings, text, is_fault)
        doctor_say(doctor, json_is_true(is_fault) ? VERDICT_FAULT : VERDICT_WARNING, "broker", "%s",
                   text);
    const char *filter;
    json_t *unused;
    json_object_foreach (check.accepted ? silent : NULL, filter, unused)
        doctor_say(doctor, VERDICT_WARNING, "broker",
                   "nothing has come on %s: either " SILENCE_CAUSES, filter);
}
