/* Usage: echo PORT
 * The baseline. It sends each update back as its key's `state`, and a command for each press. */
#include "finger.h"

#include <mosquitto.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KEEPALIVE_S 600

static struct mosquitto *client;

static void on_message(struct mosquitto *handle, void *context,
                       const struct mosquitto_message *message)
{
    (void)context;
    char topic[64];
    const char *key = message->topic + strcspn(message->topic, "0123456789");
    snprintf(topic, sizeof topic, "bench/echo/key/%.*s/state", (int)strcspn(key, "/"), key);
    mosquitto_publish(handle, NULL, topic, message->payloadlen, message->payload, 0, false);
}

static void work(unsigned key, bool down)
{
    (void)key;
    if (down)
        mosquitto_publish(client, NULL, "bench/echo-command", sizeof "ON" - 1, "ON", 0, false);
}

int main(int count, char **arguments)
{
    mosquitto_lib_init();
    client = mosquitto_new(NULL, true, NULL);
    if (count != 2 || !client)
        return EXIT_FAILURE;
    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, true);
    mosquitto_threaded_set(client, true);
    mosquitto_message_callback_set(client, on_message);
    finger_start(work);
    return mosquitto_connect(client, "127.0.0.1", (int)strtol(arguments[1], NULL, 10),
                             KEEPALIVE_S) ||
           mosquitto_subscribe(client, NULL, "bench/echo/key/+/set", 0) ||
           mosquitto_subscribe(client, NULL, "bench/echo-device/+", 0) ||
           mosquitto_publish(client, NULL, "bench/echo/status", sizeof "online" - 1, "online", 0,
                             true) ||
           mosquitto_loop_forever(client, -1, 1);
}
