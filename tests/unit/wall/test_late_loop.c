/* The same fingers and messages give the same events, however late the loop or the bus is. */
#include "wall/fixture.h"

#include "base/clock.h"
#include "base/memory.h"

#include <stdlib.h>

#define FINGERS 3
#define STEPS 150
#define SEEDS 100

/* An edge of a switch, or else a message. */
struct step {
    uint64_t time_ms;
    unsigned key;
    bool down;
    const char *topic;
    const char *payload;
};

struct run {
    struct step steps[STEPS];
    unsigned taken;
    uint64_t scanned_ms;
    json_t *events; /* a list for each finger */
};

static const char *const messages[][2] = {
    {"set/notify", "{color: red, duration: 1}"},
    {"key/2/notify", "{color: red, duration: 0.5, goto: next}"},
    {"set/page", "lights"},
    {"set/sleep", "on"},
    {"key/1/set/double", "true"},
    {"key/1/set/double", "false"},
};

static unsigned below(unsigned *seed, unsigned limit)
{
    return (unsigned)rand_r(seed) % limit;
}

static void invent_steps(struct step *steps, unsigned seed, uint64_t time_ms)
{
    bool down[FINGERS] = {0};
    for (struct step *step = steps; step < steps + STEPS; step++) {
        time_ms += 1 + below(&seed, below(&seed, 6) ? 250 : 4000);
        unsigned key = below(&seed, FINGERS);
        const char *const *message = messages[below(&seed, COUNT_OF(messages))];
        if (below(&seed, 8) == 0) {
            *step = (struct step){.time_ms = time_ms, .topic = message[0], .payload = message[1]};
        } else {
            down[key] = !down[key];
            *step = (struct step){.time_ms = time_ms, .key = key, .down = down[key]};
        }
    }
}

static uint64_t take_edges(void *context)
{
    struct run *run = context;
    for (; run->taken < STEPS && run->steps[run->taken].time_ms <= run->scanned_ms; run->taken++) {
        const struct step *step = &run->steps[run->taken];
        if (!step->topic)
            wall_switch_edge(fixture->wall, step->key, step->down, step->time_ms);
    }
    return run->scanned_ms;
}

static void record(void *context, const struct gesture_report *report, json_t *event)
{
    struct run *run = context;
    json_array_append_new(json_array_get(run->events, report->key),
                          json_pack("[IO]", (json_int_t)report->time_ms, event));
}

/* A prompt loop wakes for each edge and timer. A late one sleeps through them at random. */
static json_t *play(unsigned seed, bool is_late)
{
    setup_with((struct wall_settings){.sleep_after_s = 3, .home_after_s = 2});
    tell("set/keys", "{1: {double: true}, 2: {repeat: true}, 3: {goto: next}}");
    struct run run = {.events = json_pack("[[][][]]")};
    invent_steps(run.steps, seed, fixture->now_ms);
    struct wall_listener listener = {.context = &run, .on_gesture = record};
    wall_listen(fixture->wall, &listener);
    fixture->take_edges = take_edges;
    fixture->edges = &run;

    for (const struct step *step = run.steps; step < run.steps + STEPS; step++) {
        while (!is_late && fixture->next_ms < step->time_ms) {
            fixture->now_ms = run.scanned_ms = fixture->next_ms;
            wait_ms(0);
        }
        fixture->now_ms = run.scanned_ms = step->time_ms;
        if (step->topic)
            ck_assert(tell(step->topic, step->payload));
        else if (!is_late || below(&seed, 5) == 0 || step == run.steps + STEPS - 1)
            wait_ms(0);
    }
    teardown();
    return run.events;
}

START_TEST(any_delay_of_the_loop_gives_the_same_events_as_none)
{
    for (unsigned seed = 1; seed <= SEEDS; seed++) {
        json_auto_t *prompt = play(seed, false);
        json_auto_t *late = play(seed, true);
        ck_assert_uint_gt(json_array_size(json_array_get(prompt, 0)), 0);
        ck_assert_msg(json_equal(prompt, late), "seed %u", seed);
    }
}

START_TEST(a_key_is_held_only_as_long_as_the_bus_has_seen_it)
{
    setup();
    struct run run = {.taken = STEPS, .scanned_ms = fixture->now_ms + 50};
    fixture->take_edges = take_edges;
    fixture->edges = &run;
    work(1, true);
    wait_ms(1000);
    wall_switch_edge(fixture->wall, 1, true, fixture->now_ms);
    wall_switch_edge(fixture->wall, 0, false, run.scanned_ms);
    ck_assert_str_eq(fixture->events, "press press release single ");
    teardown();
}

START_TEST(a_waiting_press_does_not_get_the_goto_of_a_later_list_of_pages)
{
    setup();
    struct run run = {.taken = STEPS - 1, .scanned_ms = fixture->now_ms};
    run.steps[run.taken] = (struct step){.time_ms = fixture->now_ms - 1, .down = true};
    fixture->take_edges = take_edges;
    fixture->edges = &run;
    ck_assert(tell("set", "{pages: [{name: main, keys: {1: {goto: lights}}}]}"));
    ck_assert_str_eq(fixture->events, "press ");
    ck_assert_uint_eq(view_page(wall_view(fixture->wall)), MAIN_PAGE);
    teardown();
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, any_delay_of_the_loop_gives_the_same_events_as_none);
    tcase_add_test(tests, a_key_is_held_only_as_long_as_the_bus_has_seen_it);
    tcase_add_test(tests, a_waiting_press_does_not_get_the_goto_of_a_later_list_of_pages);
}
