#include "finger.h"

#include <err.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

static void (*work_contact)(unsigned key, bool down);

static void *run(void *unused)
{
    for (unsigned char byte; read(STDIN_FILENO, &byte, 1) == 1;)
        work_contact(byte & ~FINGER_DOWN, byte & FINGER_DOWN);
    return unused;
}

void finger_start(void (*work)(unsigned key, bool down))
{
    work_contact = work;
    pthread_t thread;
    if (pthread_create(&thread, NULL, run, NULL) != 0)
        errx(EXIT_FAILURE, "cannot start the finger");
}
