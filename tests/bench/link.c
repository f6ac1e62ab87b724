#include "link.h"

#include "base/clock.h"
#include "base/memory.h"

#include <err.h>
#include <errno.h>
#include <mosquitto.h>
#include <poll.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define KEEPALIVE_S 600
#define PATIENCE_NS (60 * NS_PER_S)

struct link {
    struct mosquitto *handle;
    bool subscribed;
    unsigned received;
    const char *expected;
    unsigned missing;
    char *found;
};

static void check(int code)
{
    if (code != MOSQ_ERR_SUCCESS)
        errx(EXIT_FAILURE, "%s", mosquitto_strerror(code));
}

static void on_subscribe(struct mosquitto *handle, void *context, int id, int count, const int *qos)
{
    (void)handle, (void)id, (void)count, (void)qos;
    struct link *link = context;
    link->subscribed = true;
}

static void on_message(struct mosquitto *handle, void *context,
                       const struct mosquitto_message *message)
{
    (void)handle;
    struct link *link = context;
    link->received++;
    if (!link->missing || !message->payload || !strstr(message->payload, link->expected))
        return;
    link->missing--;
    free(link->found);
    link->found = must_strdup(message->payload);
}

/* Waits for input, or for `events` too, and takes one packet. Returns false at the deadline. */
static bool take_turn(struct link *link, short events, uint64_t deadline_ns)
{
    uint64_t now_ns = monotonic_ns();
    if (now_ns >= deadline_ns)
        return false;
    struct timespec wait = {(deadline_ns - now_ns) / NS_PER_S, (deadline_ns - now_ns) % NS_PER_S};
    struct pollfd socket = {.fd = mosquitto_socket(link->handle), .events = POLLIN | events};
    ppoll(&socket, 1, &wait, NULL);
    if (socket.revents & ~POLLOUT)
        check(mosquitto_loop_read(link->handle, 1));
    return true;
}

struct link *link_open(unsigned port)
{
    struct link *link = must_alloc(1, sizeof *link);
    mosquitto_lib_init();
    link->handle = must(mosquitto_new(NULL, true, link));
    mosquitto_int_option(link->handle, MOSQ_OPT_TCP_NODELAY, true);
    mosquitto_subscribe_callback_set(link->handle, on_subscribe);
    mosquitto_message_callback_set(link->handle, on_message);
    check(mosquitto_connect(link->handle, "127.0.0.1", (int)port, KEEPALIVE_S));
    return link;
}

void link_close(struct link *link)
{
    mosquitto_disconnect(link->handle);
    mosquitto_destroy(link->handle);
    free(link->found);
    free(link);
}

void link_subscribe(struct link *link, const char *filter)
{
    uint64_t deadline_ns = monotonic_ns() + PATIENCE_NS;
    link->subscribed = false;
    check(mosquitto_subscribe(link->handle, NULL, filter, 0));
    while (!link->subscribed)
        if (!take_turn(link, 0, deadline_ns))
            errx(EXIT_FAILURE, "the broker did not confirm %s", filter);
}

void link_write(struct link *link, const char *packets, size_t size)
{
    uint64_t deadline_ns = monotonic_ns() + PATIENCE_NS;
    for (size_t done = 0; done < size;) {
        ssize_t written = write(mosquitto_socket(link->handle), packets + done, size - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EAGAIN || !take_turn(link, POLLOUT, deadline_ns))
            err(EXIT_FAILURE, "cannot write to the broker");
    }
}

void link_expect(struct link *link, const char *text, unsigned count)
{
    link->expected = text;
    link->missing = count;
}

const char *link_await(struct link *link)
{
    uint64_t deadline_ns = monotonic_ns() + PATIENCE_NS;
    while (link->missing)
        if (!take_turn(link, 0, deadline_ns))
            errx(EXIT_FAILURE, "no message with %s arrived", link->expected);
    return link->found;
}

void link_rest(struct link *link, unsigned microseconds)
{
    uint64_t deadline_ns = monotonic_ns() + microseconds * NS_PER_US;
    while (take_turn(link, 0, deadline_ns))
        continue;
}

unsigned link_received(const struct link *link)
{
    return link->received;
}
