/* Anneals a tour of twelve holes, for the tests. */
#include "permevo.h"

#define HOLES 12
/* The last two holes are added once the others have a plan. */
#define FIRST_HOLES 10
#define MOVES_A_SLICE 200

static const int holes[HOLES][2] = {
    {5, 5},   {80, 60}, {20, 45}, {65, 10}, {35, 70}, {90, 25},
    {10, 65}, {50, 40}, {30, 15}, {70, 75}, {55, 20}, {85, 45},
};

/* Both axes move at once, so a move takes as long as its longer side. */
static int32_t travel(size_t from, size_t to, const void *data)
{
    int across = __builtin_abs(holes[from][0] - holes[to][0]);
    int along = __builtin_abs(holes[from][1] - holes[to][1]);

    (void)data;
    return across > along ? across : along;
}

static permevo_route trip = {travel, NULL, PERMEVO_ROUTE_SYMMETRIC};

/* Anneals `len` holes into `order`, from `start` unless that is null. */
static permevo_status anneal(void *memory, size_t bytes, size_t len, const uint16_t *start, uint16_t *order, int64_t *cost)
{
    uint64_t left = (start ? 20 : 100) * len * len;
    permevo_status status =
        permevo_anneal_init(memory, bytes, len, start, "two-change", left, 1, permevo_route_cost, permevo_route_delta, &trip);

    /* A real loop would feed its watchdog or serve its deadlines between slices. */
    while (status == PERMEVO_OK && left > 0) {
        status = permevo_anneal_advance(memory, MOVES_A_SLICE);
        if (status == PERMEVO_OK)
            status = permevo_anneal_moves_left(memory, &left);
    }
    return status == PERMEVO_OK ? permevo_anneal_best(memory, order, len, cost) : status;
}

static permevo_status plan(void *memory, size_t bytes, uint16_t order[HOLES], int64_t *cost)
{
    permevo_status status = anneal(memory, bytes, FIRST_HOLES, NULL, order, cost);
    uint16_t hole;

    for (hole = FIRST_HOLES; hole < HOLES; hole++)
        order[hole] = hole;
    return status == PERMEVO_OK ? anneal(memory, bytes, HOLES, order, order, cost) : status;
}
