/* The client that does the timing, run from the build folder. It prints times in nanoseconds.
 *
 *   stopwatch PORT await TOPIC TEXT    prints the message that contains TEXT
 *   stopwatch PORT JOB set|device KEYS FIRST COUNT BASE...
 *
 *   update   updates, one at a time, each until its state
 *   press    contacts closed through the FIFO tests/BASE.finger, each until its command
 *   fill     updates at once, until all their states
 *   flood    the same until the last one's state; also prints how many states its key had
 *
 * Updates are numbered from FIRST. Several bases take turns, and each has a column. The last column
 * is when the line was printed. */
#include "base/clock.h"
#include "base/memory.h"
#include "finger.h"
#include "link.h"
#include "updates.h"

#include <err.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

/* The random part spans a scan period, so a press meets the scan at any phase. */
#define LEAST_PAUSE_US 2000
#define RANDOM_PAUSE_US 4500

/* For retained states to pass. */
#define SETTLE_US 50000

/* Until the last key is up and has stopped bouncing, as it is between a person's presses. */
#define BETWEEN_PRESSES_US 100000

struct job {
    struct link *link;
    enum channel channel;
    unsigned keys;
    unsigned first;
    unsigned count;
    char **bases; /* ends in NULL */
};

static unsigned number_in(const char *text)
{
    return (unsigned)strtoul(text, NULL, 10);
}

static void end_line(void)
{
    printf("%" PRIu64 "\n", monotonic_ns());
}

static void subscribe(const struct job *job, const char *ending)
{
    for (char **base = job->bases; *base; base++) {
        char *filter = must_format("%s%s", *base, ending);
        link_subscribe(job->link, filter);
        free(filter);
    }
    link_rest(job->link, SETTLE_US);
}

/* Until `states` messages have contained `text`, or if that is NULL the last update's. */
static uint64_t time_updates(struct link *link, const struct updates *updates, unsigned count,
                             const char *text, unsigned states)
{
    link_expect(link, text ? text : updates->last_text, states);
    uint64_t start_ns = monotonic_ns();
    link_write(link, updates->packets, updates->starts[count]);
    link_await(link);
    return monotonic_ns() - start_ns;
}

static uint64_t time_set(const struct job *job, const char *base, unsigned number,
                         unsigned pause_us)
{
    struct updates update = updates_make(job->channel, base, job->keys, number, 1);
    link_rest(job->link, pause_us);
    uint64_t took_ns = time_updates(job->link, &update, 1, NULL, 1);
    updates_free(&update);
    return took_ns;
}

static uint64_t time_press(const struct job *job, const char *base, unsigned number,
                           unsigned pause_us)
{
    char *path = must_format("tests/%s.finger", base);
    int finger = open(path, O_WRONLY | O_CLOEXEC);
    unsigned char down_and_up[] = {number % job->keys | FINGER_DOWN, number % job->keys};
    link_rest(job->link, BETWEEN_PRESSES_US + pause_us);
    link_expect(job->link, "ON", 1);
    uint64_t start_ns = monotonic_ns();
    if (finger < 0 || write(finger, down_and_up, sizeof down_and_up) < 0)
        err(EXIT_FAILURE, "%s", path);
    link_await(job->link);
    uint64_t took_ns = monotonic_ns() - start_ns;
    close(finger);
    free(path);
    return took_ns;
}

static void take_samples(const struct job *job,
                         uint64_t (*sample)(const struct job *, const char *, unsigned, unsigned))
{
    unsigned seed = job->first;
    for (unsigned number = job->first; number < job->first + job->count; number++) {
        for (char **base = job->bases; *base; base++) {
            unsigned pause_us = LEAST_PAUSE_US + (unsigned)rand_r(&seed) % RANDOM_PAUSE_US;
            printf("%" PRIu64 " ", sample(job, *base, number, pause_us));
        }
        end_line();
    }
}

static void update(const struct job *job)
{
    subscribe(job, "/key/+/state");
    take_samples(job, time_set);
}

static void press(const struct job *job)
{
    subscribe(job, "-command");
    take_samples(job, time_press);
}

static void fill(const struct job *job)
{
    struct updates updates =
        updates_make(job->channel, *job->bases, job->keys, job->first, job->count);
    subscribe(job, "/key/+/state");
    subscribe(job, "/page/+/key/+/state");
    printf("%" PRIu64 " ", time_updates(job->link, &updates, job->count, "icon", job->count));
    end_line();
    updates_free(&updates);
}

/* One key only, so that the baseline is not held up by having all its echoes read. */
static void flood(const struct job *job)
{
    struct updates updates =
        updates_make(job->channel, *job->bases, job->keys, job->first, job->count);
    char *topic =
        must_format("%s/key/%u/state", *job->bases, (job->first + job->count - 1) % job->keys + 1);
    link_subscribe(job->link, topic);
    free(topic);
    uint64_t took_ns = time_updates(job->link, &updates, job->count, NULL, 1);
    printf("%" PRIu64 " %u ", took_ns, link_received(job->link));
    end_line();
    updates_free(&updates);
}

static void run_job(struct link *link, const char *name, char **arguments)
{
    static const struct {
        const char *name;
        void (*run)(const struct job *job);
    } jobs[] = {{"update", update}, {"press", press}, {"fill", fill}, {"flood", flood}};

    struct job job = {link,
                      strcmp(arguments[0], "set") == 0 ? TO_SET : TO_DEVICE,
                      MAX(1, number_in(arguments[1])),
                      number_in(arguments[2]),
                      number_in(arguments[3]),
                      arguments + 4};
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        if (strcmp(name, jobs[i].name) == 0) {
            jobs[i].run(&job);
            return;
        }
    }
    errx(EXIT_FAILURE, "unknown job %s", name);
}

int main(int count, char **arguments)
{
    bool awaits = count == 5 && strcmp(arguments[2], "await") == 0;
    if (!awaits && count < 8)
        errx(EXIT_FAILURE, "too few arguments; see tests/bench/stopwatch.c");
    struct link *link = link_open(number_in(arguments[1]));
    if (awaits) {
        link_expect(link, arguments[4], 1);
        link_subscribe(link, arguments[3]);
        puts(link_await(link));
    } else {
        run_job(link, arguments[2], arguments + 3);
    }
    link_close(link);
    return EXIT_SUCCESS;
}
