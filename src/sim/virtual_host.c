#include "sim/virtual_host.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/names.h"

#include <stdlib.h>
#include <sys/param.h>

#define CALL_JITTER_PERCENT 20

/* Each length of stall from the longest down to a 1024th of it is as likely as the next half. */
#define STALL_ODDS 1000
#define LONGEST_STALL_NS (4 * NS_PER_MS)
#define STALL_HALVINGS 11

/* A link that has been quiet may have gone to sleep, and a busy one is sometimes held up. */
#define LINK_SLEEPS_AFTER_NS (5 * NS_PER_US)
#define LATE_ODDS 16
#define LATEST_WRITE_NS (20 * NS_PER_US)
#define LINK_CROSSING_NS 500

#define LATEST_WAKING_NS (50 * NS_PER_US)

static const struct host_profile profiles[] = {
    {"zero-w", 16000, 16000, false},
    {"pi4", 1200, 1200, false},
    {"pi5", 700, 1200, true},
};

struct host {
    struct pins pins;
    struct pins *circuit;
    const struct host_profile *profile;
    bool is_tuned;
    unsigned seed;
    uint64_t levels;
    uint64_t now_ns;    /* the processor's; the circuit is ahead while a write is on its way */
    uint64_t landed_ns; /* the last call, at the circuit */
};

const struct host_profile *host_profile_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(profiles); i++)
        if (names_match(name, profiles[i].name))
            return &profiles[i];
    return NULL;
}

static struct host *host_of(struct pins *pins)
{
    return (struct host *)pins;
}

static uint64_t below(struct host *host, uint64_t limit)
{
    return (uint64_t)rand_r(&host->seed) % limit;
}

static void work(struct host *host, uint64_t span_ns)
{
    host->now_ns += span_ns + span_ns * below(host, CALL_JITTER_PERCENT) / 100;
    if (!host->is_tuned && below(host, STALL_ODDS) == 0)
        host->now_ns += LONGEST_STALL_NS >> below(host, STALL_HALVINGS);
}

static uint64_t lateness_ns(struct host *host)
{
    if (!host->profile->posts_writes)
        return 0;
    bool is_asleep = host->now_ns > host->landed_ns + LINK_SLEEPS_AFTER_NS;
    bool is_late = !host->is_tuned && (is_asleep || below(host, LATE_ODDS) == 0);
    return below(host, is_late ? LATEST_WRITE_NS : LINK_CROSSING_NS);
}

/* Nothing overtakes what is still on its way, so what follows a late write bunches up behind it. */
static void reach_circuit(struct host *host, uint64_t late_ns)
{
    host->landed_ns = host->circuit->calls->spin_until(host->circuit, host->now_ns + late_ns);
}

static uint64_t any_bit_of(struct host *host, uint64_t bits)
{
    for (uint64_t skip = below(host, (unsigned)__builtin_popcountll(bits)); skip > 0; skip--)
        bits &= bits - 1;
    return bits & -bits;
}

static bool host_write(struct pins *pins, uint64_t levels)
{
    struct host *host = host_of(pins);
    unsigned call_ns = host->profile->write_ns;
    unsigned lines = (unsigned)__builtin_popcountll(levels ^ host->levels);
    bool written = true;
    work(host, call_ns / 2);
    uint64_t late_ns = lateness_ns(host);
    while (written && host->levels != levels) {
        work(host, call_ns / 4 / lines);
        reach_circuit(host, late_ns);
        host->levels ^= any_bit_of(host, levels ^ host->levels);
        written = host->circuit->calls->write(host->circuit, host->levels);
    }
    work(host, call_ns / 4);
    return written;
}

static void begin_read(struct host *host)
{
    work(host, host->profile->read_ns / 2);
    reach_circuit(host, lateness_ns(host));
    host->now_ns = host->landed_ns;
    work(host, host->profile->read_ns / 2);
}

static bool host_read_back(struct pins *pins)
{
    begin_read(host_of(pins));
    return host_of(pins)->circuit->calls->read_back(host_of(pins)->circuit);
}

static bool host_read(struct pins *pins, uint64_t *low)
{
    begin_read(host_of(pins));
    return host_of(pins)->circuit->calls->read(host_of(pins)->circuit, low);
}

static uint64_t host_now_ns(struct pins *pins)
{
    return host_of(pins)->now_ns;
}

static uint64_t host_spin_until(struct pins *pins, uint64_t deadline_ns)
{
    struct host *host = host_of(pins);
    host->now_ns = MAX(host->now_ns, deadline_ns);
    host->circuit->calls->spin_until(host->circuit, host->now_ns);
    return host->now_ns;
}

/* The kernel has the edges already, so this crosses no link. */
static bool host_watch(struct pins *pins, struct watched *watched)
{
    struct host *host = host_of(pins);
    work(host, host->profile->write_ns / 2);
    host_spin_until(pins, 0);
    return host->circuit->calls->watch(host->circuit, watched);
}

static void host_sleep_until(struct pins *pins, uint64_t deadline_ns, int wake_fd)
{
    struct host *host = host_of(pins);
    struct pins *circuit = host->circuit;
    host_spin_until(pins, 0);
    circuit->calls->sleep_until(circuit, deadline_ns, wake_fd);
    host->now_ns = circuit->calls->now_ns(circuit);
    if (!host->is_tuned)
        work(host, below(host, LATEST_WAKING_NS));
}

static void host_close(struct pins *pins)
{
    host_of(pins)->circuit->calls->close(host_of(pins)->circuit);
    free(pins);
}

static const struct pins_calls host_calls = {
    .write = host_write,
    .read_back = host_read_back,
    .read = host_read,
    .watch = host_watch,
    .now_ns = host_now_ns,
    .spin_until = host_spin_until,
    .sleep_until = host_sleep_until,
    .close = host_close,
};

struct pins *virtual_host_new(struct pins *circuit, const struct host_profile *profile,
                              bool is_tuned, unsigned seed)
{
    struct host *host = must_alloc(1, sizeof *host);
    *host = (struct host){
        .pins = {.calls = &host_calls,
                 .simulated = circuit->simulated,
                 .keeps_writes_apart = !profile->posts_writes},
        .circuit = circuit,
        .profile = profile,
        .is_tuned = is_tuned,
        .seed = seed,
        .levels = PINS_AT_REST,
        .now_ns = circuit->calls->now_ns(circuit),
    };
    return &host->pins;
}
