/* Content, and when it is painted and reported. */
#include "wall/fixture.h"

#include "base/clock.h"

static void set_own(unsigned key, const char *json)
{
    json_auto_t *patch = json_loads(json, 0, NULL);
    pages_set_layer(fixture->pages, (struct place){MAIN_PAGE, key - 1}, LAYER_CONFIG, patch);
}

static void settle(const char *topic, const char *payload)
{
    ck_assert_msg(tell(topic, payload), "%s", fixture->problem.message);
    wait_ms(50);
}

START_TEST(the_first_change_goes_at_once_and_a_burst_ends_in_its_last_value)
{
    tell("key/1/set", "a");
    ck_assert(shows(1, "a"));
    tell("key/1/set", "b");
    tell("key/1/set", "c");
    tell("key/1/set", "d");
    tell("key/2/set", "x");
    ck_assert(shows(2, "x"));
    wait_ms(19);
    ck_assert(shows(1, "a"));
    wait_ms(1);
    ck_assert(shows(1, "d"));
    ck_assert_uint_eq(fixture->paints[1], 2);
    ck_assert_uint_eq(wall_coalesced(fixture->wall), 2);
    ck_assert_uint_eq(fixture->next_ms, NEVER);
}

static unsigned keys_showing(const char *text)
{
    unsigned count = 0;
    for (unsigned key = 1; key <= KEYS; key++)
        count += shows(key, text);
    return count;
}

START_TEST(keys_that_were_held_back_catch_up_four_a_millisecond)
{
    tell("set", "{\"keys\": {\"all\": \"a\"}}");
    ck_assert_uint_eq(keys_showing("a"), KEYS);
    tell("set", "{\"keys\": {\"all\": \"b\"}}");
    wait_ms(19);
    for (unsigned count = 4; count <= KEYS; count += 4) {
        wait_ms(1);
        ck_assert_uint_eq(keys_showing("b"), count);
    }
    ck_assert_uint_eq(fixture->next_ms, NEVER);
}
END_TEST

START_TEST(a_host_that_falls_behind_a_flood_starves_no_key)
{
    for (unsigned round = 0; round <= KEYS / 4; round++) {
        tell("set", "{\"keys\": {\"all\": \"a\"}}");
        tell("set", "{\"keys\": {\"all\": \"b\"}}");
        fixture->now_ms += 100;
    }
    for (unsigned key = 1; key <= KEYS; key++)
        ck_assert_uint_ge(fixture->paints[key], 2);
}
END_TEST

START_TEST(an_endless_stream_is_painted_once_an_interval)
{
    for (int ms = 0; ms < 1000; ms++) {
        tell("key/1/set", ms % 2 ? "a" : "b");
        wait_ms(1);
    }
    ck_assert_uint_eq(fixture->paints[1], 51);
}

START_TEST(unchanged_content_is_not_painted)
{
    settle("key/1/set", "{text: a, color: red}");
    settle("key/1/set", "{colour: RED}");
    ck_assert_uint_eq(fixture->paints[1], 1);
    ck_assert_uint_eq(fixture->state_count, 1);
}

START_TEST(state_waits_for_its_own_frame)
{
    fixture->bus_is_stuck = true;
    settle("key/1/set", "a");
    uint32_t first = fixture->tickets[1];
    settle("key/1/set", "b");
    wall_frame_shown(fixture->wall, 0, first);
    ck_assert_uint_eq(fixture->state_count, 0);
    wall_report_all(fixture->wall);
    ck_assert_ptr_null(json_object_get(fixture->key_states, "main/1"));
    wall_frame_shown(fixture->wall, 0, fixture->tickets[1]);
    assert_state("main/1", "{\"text\":\"b\"}");
}

static void report_in_turns(void)
{
    unsigned before = fixture->state_count;
    for (unsigned turns = 0; wall_advance(fixture->wall, fixture->now_ms) == fixture->now_ms;
         turns++) {
        ck_assert_uint_lt(fixture->state_count - before, KEYS);
        ck_assert_uint_lt(turns, 3 * KEYS);
        before = fixture->state_count;
    }
}

START_TEST(all_states_are_reported_again_over_several_turns)
{
    settle("page/lights/key/12/set", "a");
    json_object_clear(fixture->key_states);
    fixture->state_count = 0;
    wall_report_all_in_turns(fixture->wall);
    ck_assert_uint_eq(fixture->state_count, 0);
    report_in_turns();
    ck_assert_uint_eq(fixture->state_count, (size_t)2 * KEYS);
    ck_assert_uint_eq(json_object_size(fixture->key_states), (size_t)2 * KEYS);
    assert_state("lights/12", "{\"text\":\"a\"}");
}

START_TEST(a_page_that_goes_meanwhile_makes_the_report_skip_no_key)
{
    settle("set", "{pages: [first, second]}");
    json_object_clear(fixture->key_states);
    wall_report_all_in_turns(fixture->wall);
    while (!json_object_get(fixture->key_states, "first/1"))
        wall_advance(fixture->wall, fixture->now_ms);
    ck_assert(command_set_wall(fixture->wall,
                               &(struct command){.field = "pages",
                                                 .payload = "second",
                                                 .size = strlen("second"),
                                                 .now_ms = fixture->now_ms},
                               &fixture->problem));
    report_in_turns();
    assert_state("second/1", "{}");
}

START_TEST(named_fields_change_and_others_stay)
{
    settle("key/kitchen/set", "{icon: fan, text: a, color: red}");
    settle("key/3/set", "{text: null, invert: true}");
    assert_state("main/3", "{\"icon\":\"mdi:fan\",\"color\":\"red\",\"invert\":true}");
    settle("key/3/set/bitmap", "##");
    assert_state("main/3", "{\"bitmap\":[\"##\"],\"color\":\"red\",\"invert\":true}");
    settle("key/3/set", "");
    assert_state("main/3", "{}");
}

START_TEST(messages_lie_over_the_configs_content)
{
    set_own(1, "{\"text\":\"own\",\"icon\":\"mdi:fan\"}");
    settle("key/1/set", "{text: '', bitmap: '#'}");
    assert_state("main/1", "{\"bitmap\":[\"#\"]}");
    settle("key/1/set", "{text: null}");
    assert_state("main/1", "{\"text\":\"own\",\"bitmap\":[\"#\"]}");
    settle("key/1/set", "");
    assert_state("main/1", "{\"text\":\"own\",\"icon\":\"mdi:fan\"}");
}

START_TEST(the_state_spells_a_page_as_the_wall_does)
{
    set_own(1, "{\"goto\":\"Lights\"}");
    settle("key/1/set", "a");
    assert_state("main/1", "{\"goto\":\"lights\",\"text\":\"a\"}");
    settle("key/2/set/goto", "MAIN");
    assert_state("main/2", "{\"goto\":\"main\"}");
}

START_TEST(a_key_is_lit_only_while_it_has_content)
{
    ck_assert_str_eq(light_of(1), "off");
    settle("key/1/set", "a");
    ck_assert_str_eq(light_of(1), "green");
    settle("key/1/set", "{text: ' '}");
    ck_assert_str_eq(light_of(1), "off");
}

static void assert_refused(const char *topic, const char *payload, const char *field,
                           const char *cause)
{
    ck_assert(!tell(topic, payload));
    ck_assert_str_eq(fixture->problem.field, field);
    ck_assert_msg(strstr(fixture->problem.message, cause), "%s", fixture->problem.message);
    wait_ms(50);
    ck_assert_uint_eq(fixture->state_count, 0);
}

START_TEST(a_refused_message_changes_nothing)
{
    assert_refused("key/1/set", "{text: a, color: rde}", "color", "\"red\"");
    assert_refused("key/13/set", "a", "key", "keys 1 to 12");
    assert_refused("key/0/set", "a", "key", "keys 1 to 12");
    assert_refused("key/kitchn/set", "a", "key", "\"kitchen\"");
    assert_refused("page/ligths/key/1/set", "a", "page", "\"lights\"");
    assert_refused("key/1/set", "{text: a, goto: light}", "goto", "\"lights\"");
    assert_refused("key/4/set", "{span: [2, 1]}", "span", "room for [1, 3]");
    assert_refused("key/1/set/bitmap", "#################################", "bitmap", "33x1");
    assert_refused("set", "{keys: {1: a, 2: {color: rde}}}", "keys.2.color", "\"red\"");
    assert_refused("set", "{keys: {1: a, hall: b}}", "keys.hall", "unknown key");
    assert_refused("set", "{keys: {1: a}, page: attic}", "page", "unknown page");
    assert_refused("set", "hello", "", "expected a JSON object");
}

START_TEST(an_unknown_icon_is_drawn_and_reported)
{
    ck_assert(!tell("key/1/set", "{icon: lightbulp}"));
    ck_assert_str_eq(fixture->problem.field, "icon");
    ck_assert(!shows(1, ""));
    assert_state("main/1", "{\"icon\":\"mdi:lightbulp\"}");
}

START_TEST(a_keys_own_entry_lies_over_all)
{
    settle("key/5/set", "old");
    settle("set", "{keys: {kitchen: {color: red}, ALL: {color: orange, text: a}, 2: b}}");
    assert_state("main/2", "{\"text\":\"b\",\"color\":\"orange\"}");
    assert_state("main/3", "{\"text\":\"a\",\"color\":\"red\"}");
    settle("set/keys", "{all: null, 1: c}");
    assert_state("main/1", "{\"text\":\"c\"}");
    assert_state("main/5", "{}");
}

START_TEST(an_empty_key_keeps_no_reset_and_one_picture)
{
    set_own(1, "{\"text\":\"own\"}");
    settle("key/1/set", "{text: null, color: red}");
    assert_state("main/1", "{\"text\":\"own\",\"color\":\"red\"}");
    settle("set/keys", "{all: {bitmap: '#'}, 2: {icon: fan}}");
    assert_state("main/2", "{\"icon\":\"mdi:fan\"}");
}

START_TEST(a_span_covers_its_block_and_gives_it_back)
{
    settle("key/2/set", "mine");
    settle("key/1/set", "{span: [2, 2], invert: true, color: red}");
    ck_assert(shows(2, "{invert: true}") && shows(6, "{invert: true}") && shows(3, ""));
    ck_assert_str_eq(light_of(6), "red");
    settle("key/1/set", "{color: orange}");
    ck_assert_str_eq(light_of(6), "orange");
    settle("key/1/set", "");
    ck_assert(shows(2, "mine") && shows(6, ""));
}

START_TEST(blinking_keys_keep_one_phase)
{
    tell("key/1/set", "{text: a, blink: true}");
    wait_ms(370);
    tell("key/2/set", "{text: b, blink: true}");
    unsigned dark = 0;
    for (int step = 0; step < 100; step++) {
        wait_ms(50);
        ck_assert_str_eq(light_of(1), light_of(2));
        dark += strcmp(light_of(1), "off") == 0;
    }
    ck_assert_uint_eq(dark, 40);
}

START_TEST(scrolling_carries_on_until_the_text_changes)
{
    const char *title = "Supercalifragilisticexpialidocious, and so on";
    settle("key/1/set", title);
    ck_assert(shows(1, title));
    wait_ms(3000);
    struct frame moved = fixture->frames[1];
    ck_assert(!shows(1, title));
    tell("key/1/set", title);
    tell("key/1/set/color", "red");
    ck_assert_mem_eq(fixture->frames[1].rows, moved.rows, sizeof moved.rows);
    settle("key/1/set", "Hi");
    ck_assert_uint_eq(fixture->next_ms, NEVER);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, setup, teardown);
    tcase_add_test(tests, the_first_change_goes_at_once_and_a_burst_ends_in_its_last_value);
    tcase_add_test(tests, keys_that_were_held_back_catch_up_four_a_millisecond);
    tcase_add_test(tests, a_host_that_falls_behind_a_flood_starves_no_key);
    tcase_add_test(tests, an_endless_stream_is_painted_once_an_interval);
    tcase_add_test(tests, unchanged_content_is_not_painted);
    tcase_add_test(tests, state_waits_for_its_own_frame);
    tcase_add_test(tests, all_states_are_reported_again_over_several_turns);
    tcase_add_test(tests, a_page_that_goes_meanwhile_makes_the_report_skip_no_key);
    tcase_add_test(tests, named_fields_change_and_others_stay);
    tcase_add_test(tests, messages_lie_over_the_configs_content);
    tcase_add_test(tests, the_state_spells_a_page_as_the_wall_does);
    tcase_add_test(tests, a_key_is_lit_only_while_it_has_content);
    tcase_add_test(tests, a_refused_message_changes_nothing);
    tcase_add_test(tests, an_unknown_icon_is_drawn_and_reported);
    tcase_add_test(tests, a_keys_own_entry_lies_over_all);
    tcase_add_test(tests, an_empty_key_keeps_no_reset_and_one_picture);
    tcase_add_test(tests, a_span_covers_its_block_and_gives_it_back);
    tcase_add_test(tests, blinking_keys_keep_one_phase);
    tcase_add_test(tests, scrolling_carries_on_until_the_text_changes);
}
