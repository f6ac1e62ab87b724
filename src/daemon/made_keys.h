/* The keys and pages that are made on the web page. Each such key takes the place of the config's.
 */
#pragma once

#include "config/key_set.h"
#include "daemon/state_file.h"

struct made_keys;

/* `take` puts the set into the config and onto the wall. */
struct made_keys *made_keys_new(void (*take)(void *context, struct key_set set), void *context);
void made_keys_free(struct made_keys *made);

/* Lays them over a config that has just been read, and forgets those that it now has itself. */
void made_keys_lay_over(struct made_keys *made, struct config *config);

/* Call it with each config that comes into force. */
void made_keys_attach(struct made_keys *made, const struct config *config, struct wall *wall);

/* These two answer /api/keys and /api/keys/change in web/api.h. */
json_t *made_keys_describe(const struct made_keys *made, json_t *question, struct problem *problem);
bool made_keys_change(struct made_keys *made, json_t *question, struct problem *problem);

struct state_section made_keys_section(struct made_keys *made);

/* The key that `page` and `key` name in a question. */
bool made_keys_find_place(const struct wall *wall, const json_t *question, struct place *place,
                          struct problem *problem);

/* False, with the first of them as the problem, if there are any. */
bool made_keys_check_faults(json_t *faults, struct problem *problem);
