/* Linked into the daemon, this puts a finger on the contacts of its virtual wall. */
#include "finger.h"
#include "sim/virtual_wall.h"

typedef struct virtual_wall *make_wall(const struct virtual_wall_settings *, struct problem *);

/* The linker's --wrap asks for these names. */
make_wall real_wall_new __asm__("__real_virtual_wall_new");
make_wall fingered_wall_new __asm__("__wrap_virtual_wall_new");

static struct virtual_wall *wall;

static void work(unsigned key, bool down)
{
    virtual_wall_switch(wall, key, down);
}

struct virtual_wall *fingered_wall_new(const struct virtual_wall_settings *settings,
                                       struct problem *problem)
{
    wall = real_wall_new(settings, problem);
    finger_start(work);
    return wall;
}
