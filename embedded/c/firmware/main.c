/* Searches in static memory, beside the C library's own sinf. It exits with 0 if both are right. */
#include <math.h>
#include <stdalign.h>

#if defined(PLANNER)
#include "../holes.h"

#define LEAST_TRAVEL 275

static int search_is_right(void)
{
    static alignas(PERMEVO_ALIGNMENT) char memory[PERMEVO_PLANNER_BYTES(CAPACITY)];
    uint16_t order[HOLES];
    uint64_t cost;

    return plan(memory, sizeof memory, order, &cost) == PERMEVO_OK && cost == LEAST_TRAVEL;
}
#elif defined(ANNEALER)
#include "permevo.h"

#define ITEMS 20
#define MOVES 20000

static int64_t misplaced(const uint16_t *order, size_t len, void *context)
{
    int count = 0;

    (void)context;
    for (size_t place = 0; place < len; place++)
        count += order[place] != place;
    return count;
}

static int search_is_right(void)
{
    static alignas(PERMEVO_ALIGNMENT) char memory[PERMEVO_ANNEAL_BYTES(ITEMS)];
    uint16_t order[ITEMS];
    int64_t cost;

    return permevo_anneal_init_with(memory, sizeof memory, ITEMS, NULL, permevo_swap(), MOVES, 1, misplaced, NULL, NULL) == PERMEVO_OK &&
           permevo_anneal_advance(memory, MOVES) == PERMEVO_OK &&
           permevo_anneal_best(memory, order, ITEMS, &cost) == PERMEVO_OK && cost == 0;
}
#else
static int search_is_right(void)
{
    return 1;
}
#endif

int main(void)
{
    volatile float sixth_of_pi = 0.5235988f;

    return !(search_is_right() && fabsf(sinf(sixth_of_pi) - 0.5f) < 1e-6f);
}
