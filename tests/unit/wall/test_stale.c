#include "wall/fixture.h"

#include "base/clock.h"

#include <stdio.h>

static bool is_stale(unsigned key)
{
    wait_ms(0);
    return view_of_key(wall_view(fixture->wall), key - 1).stale;
}

static struct freshness *freshness(void)
{
    return wall_freshness(fixture->wall);
}

static void settle(void)
{
    fixture->next_ms = wall_advance(fixture->wall, fixture->now_ms);
    wait_ms(200);
}

START_TEST(the_same_content_renews_and_a_replay_or_another_key_does_not)
{
    tell("key/1/set", "{\"text\": \"Shut\", \"expire_after\": \"1m\"}");
    wait_ms(59000);
    tell("key/1/set", "Shut");
    wait_ms(59999);
    replay("key/1/set", "Shut");
    tell("set", "{\"keys\": {\"2\": \"Other\"}}");
    ck_assert(!is_stale(1) && shows(1, "Shut"));
    wait_ms(1);
    ck_assert(is_stale(1));
    wait_ms(200);
    assert_state("main/1", "{\"text\": \"Shut\", \"expire_after\": 60, \"stale\": true}");
    ck_assert(!shows(1, "Shut"));
    ck_assert_str_eq(light_of(1), "dark-orange");
    ck_assert_uint_eq(fixture->next_ms, NEVER);

    ck_assert(tell("set", "{\"keys\": {\"1\": {\"text\": \"Shut\", \"stale\": true}}}"));
    wait_ms(200);
    ck_assert(shows(1, "Shut"));
    assert_state("main/1", "{\"text\": \"Shut\", \"expire_after\": 60}");
}

START_TEST(a_span_on_a_hidden_page_expires_whole_and_a_notice_over_it_does_not)
{
    tell("page/lights/key/1/set", "{\"span\": [2, 1], \"expire_after\": 5}");
    wait_ms(6000);
    assert_state("lights/1", "{\"span\": [2, 1], \"expire_after\": 5, \"stale\": true}");
    ck_assert(!is_stale(1));
    tell("set/page", "lights");
    ck_assert(is_stale(1) && is_stale(2) && !is_stale(3));
    tell("key/2/notify", "Ring");
    ck_assert(!is_stale(2));
    wait_ms(6000);
    tell("page/lights/key/1/set", "Back");
    wait_ms(200);
    ck_assert_str_eq(light_of(2), "green");
}

START_TEST(retained_content_is_of_unknown_age)
{
    replay("key/1/set", "{\"text\": \"Shut\", \"expire_after\": \"1d\"}");
    ck_assert(is_stale(1));
}

START_TEST(a_message_does_not_lift_a_reason_from_following)
{
    struct place place = {MAIN_PAGE, 0};
    freshness_set_reasons(freshness(), place, STALE_OFFLINE);
    tell("key/1/set", "On");
    ck_assert(is_stale(1));
    freshness_set_reasons(freshness(), place, 0);
    settle();
    ck_assert(!is_stale(1));
}

START_TEST(a_flood_of_sources_is_forgotten_but_for_the_named)
{
    tell("key/1/set/source", "Door Bell");
    freshness_set_source(freshness(), "door_bell", false);
    for (int i = 0; i < 5000; i++) {
        char name[16];
        snprintf(name, sizeof name, "s%d", i);
        freshness_set_source(freshness(), name, false);
    }
    settle();
    ck_assert(is_stale(1));
    json_auto_t *offline = freshness_collect_offline(freshness());
    ck_assert_uint_le(json_array_size(offline), 1024);
}

START_TEST(durations_take_units)
{
    static const char *const cases[][2] = {
        {"90", "90"}, {"1.5h", "5400"}, {" 2 D ", "172800"}, {"0,5s", "0.5"}, {"5min", "300"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        ck_assert(tell("key/1/set/expire_after", cases[i][0]));
        json_t *content = pages_content(fixture->pages, (struct place){0});
        assert_json(json_object_get(content, "expire_after"), cases[i][1]);
    }
    static const char *const refused[] = {"soon", "h", "5ms", "-1", "0", "1h30m", "400d"};
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++)
        ck_assert_msg(!tell("key/1/set/expire_after", refused[i]), "%s", refused[i]);
    ck_assert(!tell("key/1/set/source", "a/#"));
}

START_TEST(a_list_of_pages_renews_the_keys_that_it_fills)
{
    const char *message = "{pages: [{name: main, keys: {1: {text: Shut, expire_after: 60}}}]}";
    ck_assert(tell("set", message));
    wait_ms(59000);
    tell("set", message);
    wait_ms(59999);
    replay("set", message);
    ck_assert(!is_stale(1));
    wait_ms(1);
    ck_assert(is_stale(1));
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, setup, teardown);
    tcase_add_test(tests, the_same_content_renews_and_a_replay_or_another_key_does_not);
    tcase_add_test(tests, a_span_on_a_hidden_page_expires_whole_and_a_notice_over_it_does_not);
    tcase_add_test(tests, retained_content_is_of_unknown_age);
    tcase_add_test(tests, a_message_does_not_lift_a_reason_from_following);
    tcase_add_test(tests, a_flood_of_sources_is_forgotten_but_for_the_named);
    tcase_add_test(tests, durations_take_units);
    tcase_add_test(tests, a_list_of_pages_renews_the_keys_that_it_fills);
}
