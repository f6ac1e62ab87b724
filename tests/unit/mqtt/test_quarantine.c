#include "runner.h"

#include "mqtt/quarantine.h"

enum {
    SMALL = 10,
    LARGE = 1000,
};

static struct quarantine *quarantine;

static bool accept_request(void *context, const struct request *request)
{
    (void)context;
    (void)request;
    return true;
}

static void ping(void *context)
{
    (void)context;
    quarantine_note_ping(quarantine);
}

static const struct quarantine_sender sender = {.send = accept_request, .ping = ping};

static void setup(void)
{
    static const struct mqtt_caller caller;
    quarantine = quarantine_new(&caller);
}

static void teardown(void)
{
    quarantine_free(quarantine);
}

static void publish(size_t size)
{
    static const char payload[LARGE];
    struct request request = {.topic = "a", .payload = payload, .size = size};
    ck_assert(quarantine_send(quarantine, &request, &sender));
}

static void close_at_message_of(size_t size)
{
    publish(size);
    quarantine_end(quarantine, true);
}

static void confirm_message_of(size_t size)
{
    publish(size);
    ping(NULL);
    quarantine_note_pong(quarantine, &sender);
}

static bool is_suspect(size_t size)
{
    publish(size);
    return quarantine_is_searching(quarantine);
}

START_TEST(a_ping_without_its_pong_confirms_nothing)
{
    for (int closing = 0; closing < 2; closing++) {
        publish(LARGE);
        ping(NULL);
        quarantine_end(quarantine, true);
    }
    ck_assert(is_suspect(LARGE));
}

START_TEST(a_confirmed_message_is_forgiven_an_earlier_closing)
{
    close_at_message_of(LARGE);
    confirm_message_of(LARGE);
    close_at_message_of(LARGE);
    ck_assert(!is_suspect(LARGE));
}

START_TEST(a_smaller_message_does_not_vouch_for_a_larger_one)
{
    close_at_message_of(LARGE);
    confirm_message_of(SMALL);
    close_at_message_of(LARGE);
    ck_assert(is_suspect(LARGE));
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, setup, teardown);
    tcase_add_test(tests, a_ping_without_its_pong_confirms_nothing);
    tcase_add_test(tests, a_confirmed_message_is_forgiven_an_earlier_closing);
    tcase_add_test(tests, a_smaller_message_does_not_vouch_for_a_larger_one);
}
