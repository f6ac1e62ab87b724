/* Works the bus in simulated time, and prints two Markdown tables. It runs as a test, so that the
 * rig can check the glass and the datasheet. */
#include "base/clock.h"
#include "base/memory.h"
#include "bus/rig.h"
#include "runner.h"

#include <inttypes.h>
#include <stdio.h>

#define KEYS 64
#define SELECT_LINES_FOR_ONE_LANE 6
#define BYTES_A_KEY (67 + 4) /* an LC16.2's pixels and colour */
#define CLOCKS_A_BYTE 12
#define REFRESH_S 60

/* Returns how long it took. */
static uint64_t repaint(struct rig *rig)
{
    const struct model *model = rig->settings.model;
    unsigned keys = rig->settings.keys;
    uint64_t start_ns = rig_now_ns(rig);
    uint64_t bytes = rig_stats(rig).bytes;
    rig->writes = rig->reads = 0;

    struct frame frames[MAX_KEYS];
    unsigned seed = 1;
    for (unsigned key = 0; key < keys; key++) {
        /* With a new colour and a new last byte, nothing can be left out. */
        frames[key] = random_frame(model, &seed);
        frames[key].backlight = 1;
        frames[key].rows[model->height - 1] |= UINT64_C(1) << (model->width - 1);
        rig_show(rig, key, &frames[key]);
    }
    rig_run_until_shown(rig);
    for (unsigned key = 0; key < keys; key++)
        assert_glass(rig->wall, model, key, &frames[key]);
    assert_no_breach(rig->wall);
    ck_assert_uint_ge(rig_stats(rig).bytes - bytes, (uint64_t)keys * BYTES_A_KEY);
    return rig_now_ns(rig) - start_ns;
}

static void count(const char *wiring, struct rig *rig)
{
    unsigned lanes = KEYS >> rig->settings.select_lines;
    double clocks = (double)repaint(rig) * rig->settings.clock_hz / NS_PER_S;
    printf("| %s, %u lane%s | %.2fx | %" PRIu64 " |\n", wiring, lanes, lanes > 1 ? "s" : "",
           clocks * lanes / (KEYS * BYTES_A_KEY * CLOCKS_A_BYTE),
           (rig->writes + rig->reads) / KEYS);
    rig_free(rig);
}

START_TEST(work_on_the_wires)
{
    puts("| Wiring | Clocks, against the protocol's | GPIO calls for a key |\n|---|---|---|");
    for (unsigned lines = SELECT_LINES_FOR_ONE_LANE; lines >= 3; lines--)
        count("Direct", rig_ready(rig_settings("lc16.2", KEYS, lines)));
    for (int is_pi5 = 0; is_pi5 <= 1; is_pi5++) {
        struct rig *rig = rig_ready(rig_full_settings("lc16.2", KEYS, SELECT_LINES_FOR_ONE_LANE));
        rig->pins.keeps_writes_apart = !is_pi5;
        count(is_pi5 ? "Shift on a Pi 5" : "Shift", rig);
    }
    fflush(stdout);
}
END_TEST

static struct rig *ready_on(const struct host_profile *host, unsigned keys, bool has_wake)
{
    unsigned select_lines = 0;
    while (1U << select_lines < keys)
        select_lines++;
    struct bus_settings settings = rig_full_settings("lc16.2", keys, select_lines);
    settings.has_wake = has_wake;
    settings.refresh_s = REFRESH_S;
    struct rig *rig = rig_new(settings);
    rig_use_host(rig, host, true, 1);
    while (rig_stats(rig).bytes < (uint64_t)keys * BYTES_A_KEY)
        ck_assert(rig_step(rig) && rig->power_cuts == 0);
    rig_run_ms(rig, 1000);
    return rig;
}

static double idle_percent(struct rig *rig)
{
    uint64_t start_ns = rig_now_ns(rig);
    rig->slept_ns = 0;
    rig_run_ms(rig, REFRESH_S * MS_PER_S);
    return 100 - 100 * (double)rig->slept_ns / (double)(rig_now_ns(rig) - start_ns);
}

static void print_host(const struct host_profile *host, unsigned keys)
{
    struct rig *with = ready_on(host, keys, true);
    struct rig *without = ready_on(host, keys, false);
    double turn_ms = (double)repaint(with) / NS_PER_MS;
    printf("| `%s` | %u | %.0f ms | %.2f%% | %.1f%% |\n", host->name, keys, turn_ms,
           idle_percent(with), idle_percent(without));
    rig_free(with);
    rig_free(without);
}

START_TEST(simulated_hosts)
{
    static const unsigned sizes[] = {12, 64, 256};
    puts("\n| Host | Keys | Turning a page | Idle load | The same without "
         "`wake` |\n|---|---|---|---|---|");
    for (size_t host = 0; host_profile_at(host); host++)
        for (size_t size = 0; size < COUNT_OF(sizes); size++)
            print_host(host_profile_at(host), sizes[size]);
    fflush(stdout);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_set_timeout(tests, 0);
    tcase_add_test(tests, work_on_the_wires);
    tcase_add_test(tests, simulated_hosts);
}
