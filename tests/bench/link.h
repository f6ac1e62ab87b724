/* The stopwatch's connection to the broker on loopback. Any failure ends the program. */
#pragma once

#include <stddef.h>

struct link;

struct link *link_open(unsigned port);
void link_close(struct link *link);

/* Returns once the broker has agreed. */
void link_subscribe(struct link *link, const char *filter);

/* Writes ready-made packets, and meanwhile takes what arrives. */
void link_write(struct link *link, const char *packets, size_t size);

/* Names what link_await() waits for: so many messages that contain `text`, which must last. */
void link_expect(struct link *link, const char *text, unsigned count);

/* Returns the last of them, which lasts until the next call. */
const char *link_await(struct link *link);

/* Takes what arrives for this long. */
void link_rest(struct link *link, unsigned microseconds);

/* All messages so far, expected or not. */
unsigned link_received(const struct link *link);
