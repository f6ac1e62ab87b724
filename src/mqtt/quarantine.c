#include "mqtt/quarantine.h"

#include "base/memory.h"
#include "mqtt/failure.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

enum {
    CLOSINGS_TO_LEAVE_OUT = 2, /* a single closing may be a coincidence */
    PONGS_TO_CLEAR = 2,        /* the aedes broker may still answer one ping while it closes */
};

struct queued_request {
    struct request request;
    STAILQ_ENTRY(queued_request) in_queue;
    char bytes[]; /* the topic, then the payload */
};

/* Each JSON object is keyed by name_of(request). The values are payload sizes in bytes, except in
 * `closings`, which holds counts. */
struct quarantine {
    const struct mqtt_caller *caller;
    json_t *sent_since_ping;
    json_t *sent_before_ping;
    json_t *cut_off; /* unconfirmed at an earlier closing, and not confirmed since */
    json_t *suspects;
    json_t *closings;
    json_t *left_out; /* never sent, from the given size up */
    STAILQ_HEAD(, queued_request) queue;
    struct queued_request *under_test;
    unsigned pongs;
};

static char *name_of(const struct request *request)
{
    return must_format("%d%s", (int)request->kind, request->topic);
}

static void set_number(json_t *object, const char *name, size_t number)
{
    json_object_set_new_nocheck(object, name, json_integer((json_int_t)number));
}

static size_t get_number(const json_t *object, const char *name)
{
    return (size_t)json_integer_value(json_object_get(object, name));
}

static bool is_listed(const json_t *sizes, const struct request *request)
{
    if (json_object_size(sizes) == 0)
        return false;
    char *name = name_of(request);
    bool found = json_object_get(sizes, name) && request->size >= get_number(sizes, name);
    free(name);
    return found;
}

struct quarantine *quarantine_new(const struct mqtt_caller *caller)
{
    struct quarantine *quarantine = must_alloc(1, sizeof *quarantine);
    quarantine->caller = caller;
    quarantine->sent_since_ping = must(json_object());
    quarantine->sent_before_ping = must(json_object());
    quarantine->cut_off = must(json_object());
    quarantine->suspects = must(json_object());
    quarantine->closings = must(json_object());
    quarantine->left_out = must(json_object());
    STAILQ_INIT(&quarantine->queue);
    return quarantine;
}

void quarantine_free(struct quarantine *quarantine)
{
    quarantine_end(quarantine, false);
    json_decref(quarantine->sent_since_ping);
    json_decref(quarantine->sent_before_ping);
    json_decref(quarantine->cut_off);
    json_decref(quarantine->suspects);
    json_decref(quarantine->closings);
    json_decref(quarantine->left_out);
    free(quarantine);
}

bool quarantine_leaves_out(const struct quarantine *quarantine, const struct request *request)
{
    return is_listed(quarantine->left_out, request);
}

bool quarantine_is_searching(const struct quarantine *quarantine)
{
    return quarantine->under_test || !STAILQ_EMPTY(&quarantine->queue);
}

static bool send_now(struct quarantine *quarantine, const struct request *request,
                     const struct quarantine_sender *sender)
{
    if (request->kind != REQUEST_UNSUBSCRIBE) {
        char *name = name_of(request);
        if (request->size >= get_number(quarantine->sent_since_ping, name))
            set_number(quarantine->sent_since_ping, name, request->size);
        free(name);
    }
    return sender->send(sender->context, request);
}

/* Starts the test of a suspect that has just been sent, and takes ownership of it. NULL ends the
 * current test. */
static void set_under_test(struct quarantine *quarantine, struct queued_request *suspect)
{
    free(quarantine->under_test);
    quarantine->under_test = suspect;
    quarantine->pongs = 0;
}

static void send_queued(struct quarantine *quarantine, const struct quarantine_sender *sender)
{
    struct queued_request *next;
    while (!quarantine->under_test && (next = STAILQ_FIRST(&quarantine->queue))) {
        bool is_suspect = is_listed(quarantine->suspects, &next->request);
        if (is_suspect && json_object_size(quarantine->sent_since_ping) +
                                  json_object_size(quarantine->sent_before_ping) >
                              0)
            break;
        STAILQ_REMOVE_HEAD(&quarantine->queue, in_queue);
        if (send_now(quarantine, &next->request, sender) && is_suspect)
            set_under_test(quarantine, next);
        else
            free(next);
    }
    if (quarantine_is_searching(quarantine))
        sender->ping(sender->context);
}

static struct queued_request *copy_of(const struct request *request)
{
    size_t topic_size = strlen(request->topic) + 1;
    struct queued_request *copy = must_alloc(1, sizeof *copy + topic_size + request->size);
    copy->request = *request;
    copy->request.topic = memcpy(copy->bytes, request->topic, topic_size);
    if (request->size > 0)
        copy->request.payload = memcpy(copy->bytes + topic_size, request->payload, request->size);
    return copy;
}

/* Sends an event or a command at once, without queueing. A press sends both together, so a closing
 * could not be traced to either. Therefore a suspect event is refused while a command is under
 * test. */
static bool send_press(struct quarantine *quarantine, const struct request *request,
                       const struct quarantine_sender *sender)
{
    if (!is_listed(quarantine->suspects, request))
        return send_now(quarantine, request, sender);
    if (request->delivery == MQTT_EVENT && quarantine->under_test &&
        quarantine->under_test->request.delivery == MQTT_COMMAND)
        return false;
    if (!send_now(quarantine, request, sender))
        return false;
    set_under_test(quarantine, copy_of(request));
    sender->ping(sender->context);
    return true;
}

bool quarantine_send(struct quarantine *quarantine, const struct request *request,
                     const struct quarantine_sender *sender)
{
    if (quarantine_leaves_out(quarantine, request))
        return false;
    if (mqtt_is_press(request->delivery))
        return send_press(quarantine, request, sender);
    if (!quarantine_is_searching(quarantine) && !is_listed(quarantine->suspects, request))
        return send_now(quarantine, request, sender);
    struct queued_request *copy = copy_of(request);
    STAILQ_INSERT_TAIL(&quarantine->queue, copy, in_queue);
    send_queued(quarantine, sender);
    return true;
}

void quarantine_note_ping(struct quarantine *quarantine)
{
    /* Adds the older requests to the newer ones, of which there may be thousands. */
    json_object_update_missing(quarantine->sent_since_ping, quarantine->sent_before_ping);
    json_decref(quarantine->sent_before_ping);
    quarantine->sent_before_ping = quarantine->sent_since_ping;
    quarantine->sent_since_ping = must(json_object());
}

void quarantine_note_suback(struct quarantine *quarantine, const char *filter)
{
    char *name = name_of(&(struct request){.kind = REQUEST_SUBSCRIBE, .topic = filter});
    json_object_del(quarantine->sent_since_ping, name);
    json_object_del(quarantine->sent_before_ping, name);
    json_object_del(quarantine->cut_off, name);
    free(name);
}

/* Clears the suspicion for messages up to this size. A larger message to the same topic stays
 * suspect. */
static void clear_suspect(struct quarantine *quarantine, const struct request *request)
{
    char *name = name_of(request);
    set_number(quarantine->suspects, name, request->size + 1);
    json_object_del(quarantine->closings, name);
    free(name);
}

void quarantine_note_pong(struct quarantine *quarantine, const struct quarantine_sender *sender)
{
    const char *name;
    json_t *size;
    void *next;
    json_object_foreach_safe(quarantine->cut_off, next, name, size)
    {
        const json_t *confirmed = json_object_get(quarantine->sent_before_ping, name);
        if (confirmed && json_integer_value(confirmed) >= json_integer_value(size))
            json_object_del(quarantine->cut_off, name);
    }
    json_object_clear(quarantine->sent_before_ping);
    if (quarantine->under_test && ++quarantine->pongs == PONGS_TO_CLEAR) {
        clear_suspect(quarantine, &quarantine->under_test->request);
        set_under_test(quarantine, NULL);
    }
    send_queued(quarantine, sender);
}

static void warn_left_out(const struct quarantine *quarantine, const struct request *request)
{
    if (request->kind == REQUEST_SUBSCRIBE)
        failure_warn(quarantine->caller, request->topic,
                     "the broker closes the connection at the subscription to %s, so that is left "
                     "out; allow it in the broker's access rules",
                     request->topic);
    else
        failure_warn(quarantine->caller, request->topic,
                     "the broker closes the connection at a message of %zu bytes to %s, so that is "
                     "left out; check the broker's access rules and size limit",
                     request->size, request->topic);
}

static void count_closing(struct quarantine *quarantine, const struct request *request)
{
    char *name = name_of(request);
    set_number(quarantine->closings, name, get_number(quarantine->closings, name) + 1);
    if (get_number(quarantine->closings, name) >= CLOSINGS_TO_LEAVE_OUT) {
        set_number(quarantine->left_out, name,
                   request->size > MQTT_SMALL_BYTES ? request->size : 0);
        warn_left_out(quarantine, request);
    }
    free(name);
}

static void suspect_unconfirmed(struct quarantine *quarantine)
{
    const char *name;
    json_t *size;
    json_object_foreach (quarantine->sent_before_ping, name, size)
        if (json_object_get(quarantine->cut_off, name))
            set_number(quarantine->suspects, name, 0);
    json_object_update(quarantine->cut_off, quarantine->sent_before_ping);
}

bool quarantine_end(struct quarantine *quarantine, bool closed_by_broker)
{
    bool has_culprit = closed_by_broker && quarantine->under_test;
    quarantine_note_ping(quarantine);
    if (has_culprit)
        count_closing(quarantine, &quarantine->under_test->request);
    if (closed_by_broker)
        suspect_unconfirmed(quarantine);
    json_object_clear(quarantine->sent_before_ping);
    set_under_test(quarantine, NULL);
    for (struct queued_request *each = STAILQ_FIRST(&quarantine->queue), *next; each; each = next) {
        next = STAILQ_NEXT(each, in_queue);
        free(each);
    }
    STAILQ_INIT(&quarantine->queue);
    return has_culprit;
}

void quarantine_reset(struct quarantine *quarantine)
{
    json_object_clear(quarantine->cut_off);
    json_object_clear(quarantine->suspects);
    json_object_clear(quarantine->closings);
    json_object_clear(quarantine->left_out);
}
