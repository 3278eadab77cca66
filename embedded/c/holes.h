/* Orders the holes of a circuit board. The host example, the firmware and the kernel module share it. */
#include "permevo.h"

/* The most holes in a job. */
#define CAPACITY 64
#define HOLES 12
/* The last two holes are added once the others have a plan. */
#define FIRST_HOLES 10
#define STEPS_A_SLICE 10
#define SLICES 50

static const int32_t holes[HOLES][2] = {
    {5, 5},   {80, 60}, {20, 45}, {65, 10}, {35, 70}, {90, 25},
    {10, 65}, {50, 40}, {30, 15}, {70, 75}, {55, 20}, {85, 45},
};

/* Both axes move at once, so a move takes as long as its longer side. */
static uint32_t travel(size_t from, size_t to, void *context)
{
    int across = __builtin_abs(holes[from][0] - holes[to][0]);
    int along = __builtin_abs(holes[from][1] - holes[to][1]);

    (void)context;
    return across > along ? across : along;
}

static const permevo_map map = {travel, holes[0], NULL};

/* Adds the holes from `first` to below `end`, and improves the route. */
static permevo_status add_holes(void *memory, uint16_t first, uint16_t end)
{
    permevo_status status = PERMEVO_OK;
    int slice;

    while (status == PERMEVO_OK && first < end)
        status = permevo_planner_add(memory, first++);
    /* A real loop would feed its watchdog or serve its deadlines between slices. */
    for (slice = 0; status == PERMEVO_OK && slice < SLICES; slice++) {
        status = permevo_planner_advance(memory, &map, STEPS_A_SLICE);
#ifdef __KERNEL__
        cond_resched();
#endif
    }
    return status;
}

static permevo_status plan(void *memory, size_t bytes, uint16_t order[HOLES], uint64_t *cost)
{
    size_t count;
    permevo_status status = permevo_planner_init(memory, bytes, CAPACITY, 0, 1);

    if (status == PERMEVO_OK)
        status = add_holes(memory, 0, FIRST_HOLES);
    if (status == PERMEVO_OK)
        status = add_holes(memory, FIRST_HOLES, HOLES);
    if (status == PERMEVO_OK)
        status = permevo_planner_route(memory, order, HOLES, &count);
    return status == PERMEVO_OK ? permevo_planner_length(memory, &map, cost) : status;
}
