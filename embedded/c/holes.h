/* Orders the holes of a circuit board. The host example and the kernel module share it. */
#include "permevo.h"

#define HOLES 12
#define POPULATION 20

static const int holes[HOLES][2] = {
    {5, 5},   {80, 60}, {20, 45}, {65, 10}, {35, 70}, {90, 25},
    {10, 65}, {50, 40}, {30, 15}, {70, 75}, {55, 20}, {85, 45},
};

/* Both axes move at once, so a move takes as long as its longer side. */
static int64_t travel(const uint16_t *order, size_t len, void *context)
{
    int64_t total = 0;
    size_t place;

    (void)context;
    for (place = 0; place < len; place++) {
        const int *from = holes[order[place]], *to = holes[order[(place + 1) % len]];
        int across = __builtin_abs(from[0] - to[0]), along = __builtin_abs(from[1] - to[1]);

        total += across > along ? across : along;
    }
    return total;
}

static permevo_status plan(void *memory, size_t bytes, uint16_t order[HOLES], int64_t *cost)
{
    permevo_status status = permevo_ea_init(memory, bytes, HOLES, POPULATION, "eer", "two-change", 1, travel, NULL);
    int generation;

    for (generation = 0; generation < 100 && status == PERMEVO_OK; generation++)
        status = permevo_ea_step(memory);
    return status == PERMEVO_OK ? permevo_ea_best(memory, order, HOLES, cost) : status;
}
