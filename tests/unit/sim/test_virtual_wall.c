/* The circuit around the virtual keys: clock, selection, switches, time and the trace. */
#include "runner.h"
#include "waveform.h"

#include "base/clock.h"
#include "base/memory.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define MS UINT64_C(1000000)
#define START "*00 EE 68 *AA *00 EF 02 05 *AA "
#define RED "*00 ED CC *AA"

static void sleep_for(struct waveform *wave, uint64_t span_ns)
{
    const struct pins_calls *calls = wave->pins->calls;
    calls->sleep_until(wave->pins, calls->now_ns(wave->pins) + span_ns, -1);
}

START_TEST(power_needs_a_running_clock)
{
    struct waveform wave = waveform_powered("lc16.2");
    waveform_toggle(&wave, PIN_BIT(PIN_POWER));
    sleep_for(&wave, MS);
    waveform_expect(&wave, "");
    waveform_toggle(&wave, PIN_BIT(PIN_POWER));
    waveform_expect(&wave, "power without a clock");
    waveform_close(&wave);
}

static const struct {
    const char *model;
    uint64_t phase_ns;
    unsigned clocks;
    const char *breach;
} clocks[] = {
    {"lc16.2", 10000, 64, ""},
    {"lc16.2", 125, 64, ""},
    {"lc16.1", 13158, 64, ""},
    {"lc16.2", 20000, 1, ""},
    {"lc16.2", 20001, 1, "clock phase too long (20001 ns)"},
    {"lc16.1", 13501, 1, "clock phase too long (13501 ns)"},
    {"lc16.2", 124, 1, "clock phase too short (124 ns)"},
    {"lc16.1", 249, 1, "clock phase too short (249 ns)"},
    {"lc16.2", 12500, 64, "clock too slow (40000 Hz)"},
};

START_TEST(the_clock_is_held_to_its_limits)
{
    struct waveform wave = waveform_powered(clocks[_i].model);
    wave.phase_ns = clocks[_i].phase_ns;
    waveform_idle(&wave, clocks[_i].clocks);
    struct problem latest;
    virtual_wall_breaches(wave.wall, &latest);
    ck_assert_str_eq(latest.message, clocks[_i].breach);
    waveform_close(&wave);
}

START_TEST(a_clock_that_never_returns_is_a_breach)
{
    struct waveform wave = waveform_powered("lc16.2");
    waveform_wait(&wave, MS);
    waveform_wait(&wave, MS);
    waveform_expect(&wave, "clock phase too long (1000040 ns)");
    waveform_close(&wave);
}

START_TEST(a_clock_may_not_fall_under_the_frequency_value)
{
    struct waveform wave = waveform_powered("lc16.2");
    waveform_send(&wave, START);
    waveform_idle(&wave, 4);
    waveform_expect(&wave, "");
    wave.phase_ns = 1100;
    waveform_idle(&wave, 16);
    waveform_expect(&wave, "key 1: frequency value above the clock (0x68)");
    waveform_close(&wave);
}

START_TEST(data_may_not_change_with_an_edge)
{
    struct waveform wave = waveform_powered("lc16.2");
    waveform_wait(&wave, PHASE_NS);
    waveform_toggle(&wave, PIN_BIT(PIN_CLOCK) | PIN_BIT(PIN_DATA + 1));
    waveform_expect(&wave, "key 3: data changed with a clock edge");
    waveform_close(&wave);
}

START_TEST(a_byte_needs_two_stop_bits)
{
    struct waveform wave = waveform_powered("lc16.2");
    waveform_bits(&wave, "0 00000000 0 10");
    waveform_expect(&wave, "key 1: byte without two stop bits (0x00)");
    waveform_close(&wave);
}

START_TEST(select_may_not_change_inside_a_byte)
{
    struct waveform wave = waveform_powered("lc16.2");
    waveform_bits(&wave, "0 00000000 0 11  0 10110111");
    waveform_toggle(&wave, PIN_BIT(PIN_SELECT));
    waveform_expect(&wave, "key 1: select changed inside a byte");
    waveform_close(&wave);
}

START_TEST(select_may_wander_during_stop_bits_but_not_shorten_them)
{
    struct waveform wave = waveform_powered("lc16.2");
    waveform_bits(&wave, "0 00000001 1");
    waveform_toggle(&wave, PIN_BIT(PIN_SELECT));
    waveform_bits(&wave, _i ? "1" : "11");
    waveform_toggle(&wave, PIN_BIT(PIN_SELECT));
    waveform_bits(&wave, "0");
    waveform_expect(&wave,
                    _i ? "key 1: byte without two stop bits (0x80)" : "key 1: wrong parity (0x80)");
    waveform_close(&wave);
}
END_TEST

START_TEST(only_the_selected_key_listens_and_a_packet_may_pause)
{
    struct waveform wave = waveform_powered("lc16.2");
    wave.lane = _i / 2;
    waveform_toggle(&wave, _i % 2 ? PIN_BIT(PIN_SELECT) : 0);
    waveform_send(&wave, START "*00 ED");
    waveform_toggle(&wave, PIN_BIT(PIN_SELECT));
    waveform_idle(&wave, 3);
    waveform_toggle(&wave, PIN_BIT(PIN_SELECT));
    waveform_send(&wave, "CC *AA");
    for (int key = 0; key < 4; key++)
        ck_assert_uint_eq(waveform_look(&wave, key).red, key == _i ? 2 : 0);
    waveform_expect(&wave, "");
    waveform_close(&wave);
}

START_TEST(a_sleep_counts_as_idle_clocks)
{
    struct waveform wave = waveform_powered("lc16.2");
    waveform_send(&wave, START "*00 ED CC");
    waveform_bits(&wave, "0 01010101 0 1");
    sleep_for(&wave, 1000 * MS);
    ck_assert_uint_eq(waveform_look(&wave, 0).red, 2);
    waveform_send(&wave, RED);
    waveform_expect(&wave, "");
    waveform_close(&wave);
}

START_TEST(the_wake_fd_ends_a_real_sleep)
{
    struct waveform wave =
        waveform_open((struct virtual_wall_settings){.model = "lc16.2", .keys = 1});
    int wake_fd = eventfd(1, 0);
    uint64_t start_ns = monotonic_ns();
    wave.pins->calls->sleep_until(wave.pins, NEVER, wake_fd);
    ck_assert_uint_le(wave.pins->calls->now_ns(wave.pins), monotonic_ns() - start_ns);
    close(wake_fd);
    waveform_close(&wave);
}

START_TEST(a_tap_ends_while_the_thread_is_stalled)
{
    struct waveform wave =
        waveform_open((struct virtual_wall_settings){.model = "lc16.2", .keys = 1});
    uint64_t closed;
    virtual_wall_switch(wave.wall, 0, true);
    wave.pins->calls->read(wave.pins, &closed);
    ck_assert_uint_eq(closed, 1);
    virtual_wall_switch(wave.wall, 0, false);
    usleep(100000);
    for (int ms = 0; ms < 3; ms++) {
        wave.pins->calls->read(wave.pins, &closed);
        ck_assert_uint_eq(closed, 0);
        wave.pins->calls->spin_until(wave.pins, wave.pins->calls->now_ns(wave.pins) + MS);
    }
    waveform_close(&wave);
}

START_TEST(a_press_begins_at_once_bounces_and_lasts)
{
    struct waveform wave = waveform_powered("lc16.2");
    virtual_wall_switch(wave.wall, 2, true);
    virtual_wall_switch(wave.wall, 2, true);
    virtual_wall_switch(wave.wall, 2, false);
    virtual_wall_switch(wave.wall, 1, true); /* not selected */

    char seen[81] = "";
    for (size_t ms = 0; ms < sizeof seen - 1; ms++) {
        uint64_t closed;
        wave.pins->calls->read(wave.pins, &closed);
        ck_assert_uint_eq(closed & ~2U, 0);
        seen[ms] = closed ? '#' : '.';
        sleep_for(&wave, MS);
    }
    ck_assert_str_eq(seen, "##.#..#.##.#.##.#..#"
                           "##############################"
                           "..#.##.#.."
                           "....................");
    waveform_close(&wave);
}

struct painter {
    struct waveform wave;
    atomic_bool done;
};

static void *paint_two_pictures(void *argument)
{
    struct painter *painter = argument;
    for (unsigned round = 0; round < 2000; round++) {
        waveform_send(&painter->wave, "*00 80 FF FF FF FF FF FF FF FF *AA");
        waveform_send(&painter->wave, "*00 80 00 00 00 00 00 00 00 00 *AA");
    }
    painter->done = true;
    return NULL;
}

START_TEST(a_look_never_sees_half_a_packet)
{
    struct painter painter = {.wave = waveform_powered("lc16.2")};
    waveform_send(&painter.wave, START);
    pthread_t thread;
    pthread_create(&thread, NULL, paint_two_pictures, &painter);
    bool whole = true;
    while (!painter.done) {
        struct virtual_glass glass = waveform_look(&painter.wave, 0);
        whole &= glass.rows[0] == glass.rows[1];
    }
    pthread_join(thread, NULL);
    ck_assert(whole);
    waveform_expect(&painter.wave, "");
    waveform_close(&painter.wave);
}

static struct waveform traced(const char *path)
{
    struct waveform wave = waveform_open((struct virtual_wall_settings){
        .model = "lc16.2", .keys = 1, .trace_path = path, .never_sleep = true});
    waveform_idle(&wave, 1);
    waveform_toggle(&wave, PIN_BIT(PIN_POWER));
    return wave;
}

START_TEST(the_trace_is_short_and_flushed_when_idle)
{
    FILE *file = must(tmpfile());
    char *path = must_format("/proc/self/fd/%d", fileno(file));
    struct waveform wave = traced(path);
    waveform_idle(&wave, 100000);
    waveform_bits(&wave, "01");
    sleep_for(&wave, 1000 * MS);

    char text[2048] = "";
    ck_assert_uint_lt(fread(text, 1, sizeof text - 1, file), sizeof text - 1);
    ck_assert_ptr_nonnull(strstr(text, "$var wire 1 d1 data1 $end\n"));
    ck_assert_ptr_nonnull(strstr(text, "#1040\n1c\n#2040\n0c\n#2080\n1p\n"));
    ck_assert_ptr_nonnull(strstr(text, "#50040\n0c\n#50080\n0d1\n#51040\n1c\n"));
    waveform_close(&wave);
    free(path);
    fclose(file);
}

START_TEST(a_full_disk_does_not_harm_the_wall)
{
    struct waveform wave = traced("/dev/full");
    sleep_for(&wave, MS);
    waveform_send(&wave, START RED);
    ck_assert_uint_eq(waveform_look(&wave, 0).red, 2);
    waveform_expect(&wave, "");
    waveform_close(&wave);
}

static const struct {
    struct virtual_wall_settings settings;
    const char *cause;
} refusals[] = {
    {{.model = "lc99", .keys = 1}, "no model \"lc99\""},
    {{.model = "lc16.2", .keys = 257, .select_lines = 8}, "1 to 256 keys"},
    {{.model = "lc16.2", .keys = 1, .select_lines = 9}, "at most 8 select lines"},
    {{.model = "lc16.2", .keys = 33}, "more than 32 lanes"},
    {{.model = "lc16.2", .keys = 1, .wiring = WIRING_SHIFT}, "no oscillator of 0 Hz"},
    {{.model = "lc16.2", .keys = 2, .wiring = WIRING_SHIFT, .oscillator_hz = 125000}, "one lane"},
    {{.model = "lc16.2", .keys = 1, .trace_path = "/"}, "cannot write the trace /: Is a dir"},
};

START_TEST(an_impossible_wall_is_refused)
{
    struct problem problem;
    ck_assert_ptr_null(virtual_wall_new(&refusals[_i].settings, &problem));
    ck_assert_msg(strstr(problem.message, refusals[_i].cause), "%s", problem.message);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, power_needs_a_running_clock);
    tcase_add_loop_test(tests, the_clock_is_held_to_its_limits, 0, COUNT_OF(clocks));
    tcase_add_test(tests, a_clock_that_never_returns_is_a_breach);
    tcase_add_test(tests, a_clock_may_not_fall_under_the_frequency_value);
    tcase_add_test(tests, data_may_not_change_with_an_edge);
    tcase_add_test(tests, a_byte_needs_two_stop_bits);
    tcase_add_loop_test(tests, select_may_wander_during_stop_bits_but_not_shorten_them, 0, 2);
    tcase_add_test(tests, select_may_not_change_inside_a_byte);
    tcase_add_loop_test(tests, only_the_selected_key_listens_and_a_packet_may_pause, 0, 4);
    tcase_add_test(tests, a_sleep_counts_as_idle_clocks);
    tcase_add_test(tests, the_wake_fd_ends_a_real_sleep);
    tcase_add_test(tests, a_tap_ends_while_the_thread_is_stalled);
    tcase_add_test(tests, a_press_begins_at_once_bounces_and_lasts);
    tcase_add_test(tests, a_look_never_sees_half_a_packet);
    tcase_add_test(tests, the_trace_is_short_and_flushed_when_idle);
    tcase_add_test(tests, a_full_disk_does_not_harm_the_wall);
    tcase_add_loop_test(tests, an_impossible_wall_is_refused, 0, COUNT_OF(refusals));
}
