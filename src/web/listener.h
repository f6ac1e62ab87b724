/* The socket that the page is served on. */
#pragma once

#include "base/problem.h"

#include <event2/listener.h>

/* `host` is a numeric address or "localhost", so no look-up can block. NULL on failure. */
struct evconnlistener *listener_open(struct event_base *loop, const char *host, unsigned port,
                                     struct problem *problem);

/* Where a browser finds it; `own_name` stands in for "every address". The caller frees it. */
char *listener_url(struct evconnlistener *listener, const char *own_name);

/* Whether only this machine can reach it. */
bool listener_is_loopback(struct evconnlistener *listener);
