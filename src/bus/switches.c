#include "bus/switches.h"

#include "base/clock.h"
#include "base/memory.h"

#include <sys/param.h>

/* A scan may have to wait for a word to end, and must still come within 5 ms of the last. */
#define SCAN_PERIOD_NS (4500 * NS_PER_US)

/* With `wake`, in case a key has lost its diode. It is also the heartbeat for systemd's watchdog.
 */
#define QUIET_SCAN_PERIOD_NS (400 * NS_PER_MS)

/* How long `wake` may disagree with the switches, beyond the debounce time. */
#define WAKE_PATIENCE_NS (20 * NS_PER_MS)

/* A host too slow to scan in time must still get to paint and to sleep. */
#define SHORTEST_REST_NS NS_PER_MS

struct contact {
    uint64_t bouncing_until_ns;
    bool press_reported;
};

struct switches {
    struct driver *driver;
    struct outbox *outbox;
    uint64_t debounce_ns;

    bool trusts_wake;
    bool told_of_low_wake;
    bool is_woken;          /* `wake` has moved since the last scan began */
    uint64_t wake_wrong_ns; /* since when it has disagreed, or NEVER */
    unsigned held_keys;

    /* Addresses take turns, so the next one has waited longest. */
    unsigned next_address;
    uint64_t sampled_ns[MAX_KEYS];
    uint64_t piecemeal_until_ns; /* while stop bits carry the scan */
    uint64_t resting_until_ns;   /* 0 before the first scan */

    /* When this round of the addresses began, and the one before it, by monotonic_ms() */
    uint64_t round_ms;
    uint64_t scanned_ms;
    bool is_in_doubt; /* in this round, a key that counts as held was seen open */

    uint32_t held_before;    /* at the address that was selected last */
    uint32_t held[MAX_KEYS]; /* for each address, a bit a lane */
    struct contact contacts[MAX_KEYS];
};

struct switches *switches_new(struct driver *driver, struct outbox *outbox,
                              const struct bus_settings *settings)
{
    struct switches *switches = must_alloc(1, sizeof *switches);
    switches->driver = driver;
    switches->outbox = outbox;
    switches->debounce_ns = settings->debounce_ms * NS_PER_MS;
    switches->trusts_wake = settings->has_wake;
    switches->wake_wrong_ns = NEVER;
    return switches;
}

/* A press that is dropped takes its release with it. A release dates from when the key was last
 * seen down, so that a stall of this thread cannot lengthen a tap. */
static void report(struct switches *switches, unsigned key, bool down)
{
    struct contact *contact = &switches->contacts[key];
    struct bus_event event = {.kind = down ? EVENT_PRESS : EVENT_RELEASE,
                              .key = key,
                              .time_ms = down ? monotonic_ms() : switches->scanned_ms};
    bool told = (down || contact->press_reported) && outbox_tell(switches->outbox, &event);
    contact->press_reported = down && told;
    if (!told)
        switches->driver->counters->dropped_edges++;
}

static void debounce(struct switches *switches, unsigned address, unsigned lane)
{
    struct driver *driver = switches->driver;
    unsigned key = driver_key(driver, address, lane);
    uint64_t now = driver_now_ns(driver);
    if (key >= driver->keys)
        return;
    if (now < switches->contacts[key].bouncing_until_ns) {
        switches->is_in_doubt |= switches->held[address] >> lane & 1U;
        return;
    }
    switches->contacts[key].bouncing_until_ns = now + switches->debounce_ns;
    switches->held[address] ^= 1U << lane;
    bool down = switches->held[address] >> lane & 1U;
    switches->held_keys += down ? 1 : -1U;
    report(switches, key, down);
    driver->calls->keep_clock(driver);
}

static void sample(struct switches *switches, unsigned address)
{
    struct driver *driver = switches->driver;
    uint32_t closed = driver->calls->sense(driver, address);

    /* A weak pull-up can leave a line low from the address before: look again. */
    if (closed & switches->held_before & ~switches->held[address])
        closed = driver->calls->sense(driver, address);
    if (driver->error)
        return;

    for (uint32_t changed = closed ^ switches->held[address]; changed; changed &= changed - 1)
        debounce(switches, address, (unsigned)__builtin_ctz(changed));
}

static uint64_t oldest_sample_ns(const struct switches *switches)
{
    return switches->sampled_ns[switches->next_address];
}

static bool is_older_than(const struct switches *switches, uint64_t age_ns)
{
    return driver_now_ns(switches->driver) - oldest_sample_ns(switches) >= age_ns;
}

static void sample_next(struct switches *switches)
{
    unsigned address = switches->next_address;
    if (address == 0) {
        switches->round_ms = monotonic_ms();
        switches->is_in_doubt = false;
    }
    switches->sampled_ns[address] = driver_now_ns(switches->driver);
    sample(switches, address);
    switches->held_before = switches->held[address];
    switches->next_address = address + 1 < switches->driver->addresses ? address + 1 : 0;
    if (switches->next_address == 0 && !switches->is_in_doubt) {
        switches->scanned_ms = switches->round_ms;
        outbox_scanned(switches->outbox, switches->scanned_ms);
    }
}

static void sample_in_stop_bits(struct switches *switches)
{
    while (switches->driver->free_samples && is_older_than(switches, SCAN_PERIOD_NS / 2)) {
        sample_next(switches);
        switches->piecemeal_until_ns = driver_now_ns(switches->driver) + SCAN_PERIOD_NS;
    }
}

static void sample_overdue(struct switches *switches)
{
    for (unsigned n = 0; n < switches->driver->addresses && is_older_than(switches, SCAN_PERIOD_NS);
         n++)
        sample_next(switches);
}

/* A line that is stuck low keeps the scan going by itself, and may yet be plugged in. */
static void distrust_wake(struct switches *switches, bool is_low)
{
    if (is_low && switches->told_of_low_wake)
        return;
    switches->told_of_low_wake |= is_low;
    switches->trusts_wake = is_low;
    outbox_tell(switches->outbox,
                &(struct bus_event){.kind = is_low ? EVENT_WAKE_STUCK_LOW : EVENT_WAKE_STUCK_HIGH});
}

/* The scan began and ended at these times, and a stall in between proves nothing. */
static void check_wake(struct switches *switches, uint64_t began_ns, uint64_t ended_ns)
{
    bool is_low = driver_is_low(switches->driver, PIN_WAKE);
    if (is_low == (switches->held_keys > 0) || switches->is_woken) {
        switches->wake_wrong_ns = NEVER;
    } else if (switches->wake_wrong_ns == NEVER) {
        switches->wake_wrong_ns = ended_ns;
    } else if (began_ns - switches->wake_wrong_ns > switches->debounce_ns + WAKE_PATIENCE_NS) {
        distrust_wake(switches, is_low);
    }
}

/* All at once, so that an idle thread wakes once a period. */
static void sample_all(struct switches *switches)
{
    for (unsigned n = 0; n < switches->driver->addresses; n++)
        sample_next(switches);
    uint64_t now = driver_now_ns(switches->driver);
    switches->resting_until_ns = now + SHORTEST_REST_NS;
    if (switches->trusts_wake)
        check_wake(switches, oldest_sample_ns(switches), now);
    switches->is_woken = false;
}

static uint64_t scan_period_ns(const struct switches *switches)
{
    if (!switches->trusts_wake)
        return SCAN_PERIOD_NS;
    if (switches->is_woken)
        return 0;
    bool any_down = switches->held_keys > 0 || driver_is_low(switches->driver, PIN_WAKE);
    return any_down ? SCAN_PERIOD_NS : QUIET_SCAN_PERIOD_NS;
}

static uint64_t next_scan_ns(const struct switches *switches)
{
    return MAX(oldest_sample_ns(switches) + scan_period_ns(switches), switches->resting_until_ns);
}

uint64_t switches_scan(struct switches *switches)
{
    switches->is_woken |= driver_take_move(switches->driver, PIN_WAKE);

    /* The scan sets out from whichever key was being painted, and that may be held. */
    switches->held_before = UINT32_MAX;
    sample_in_stop_bits(switches);

    uint64_t now = driver_now_ns(switches->driver);
    if (now < switches->piecemeal_until_ns)
        sample_overdue(switches);
    else if (now >= next_scan_ns(switches) || !switches->resting_until_ns)
        sample_all(switches);
    return next_scan_ns(switches);
}
