/* Every function of the C API, with good arguments and bad. Buffers are exact, for valgrind. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "annealing.h"

static int checks, failures;

#define CHECK(condition) (checks++, (condition) || (failures++, printf("line %d: %s\n", __LINE__, #condition)))

#define POPULATION 20

static permevo_status evolve(void *memory, size_t bytes, uint16_t order[HOLES], int64_t *cost)
{
    permevo_status status = permevo_ea_init(memory, bytes, HOLES, POPULATION, "eer", "two-change", 1, permevo_route_cost, &trip);

    for (int generation = 0; generation < 100 && status == PERMEVO_OK; generation++)
        status = permevo_ea_step(memory);
    return status == PERMEVO_OK ? permevo_ea_best(memory, order, HOLES, cost) : status;
}

static int64_t stepping_cost(const uint16_t *order, size_t len, void *memory)
{
    CHECK(permevo_ea_step(memory) == PERMEVO_NOT_READY);
    return order[len - 1];
}

static void test_search(void)
{
    size_t bytes = permevo_ea_size(HOLES, POPULATION);
    char *memory = aligned_alloc(PERMEVO_ALIGNMENT, bytes), *moved = aligned_alloc(PERMEVO_ALIGNMENT, bytes);
    uint16_t order[HOLES];
    int64_t cost;

    CHECK(permevo_ea_size(65537, 2) == 0 && permevo_ea_size(5, 1) == 0 && permevo_ea_size(5, SIZE_MAX) == 0);
    CHECK(evolve(NULL, bytes, order, &cost) == PERMEVO_NULL);
    CHECK(evolve(memory + 8, bytes, order, &cost) == PERMEVO_MISALIGNED);
    CHECK(evolve(memory, bytes - 1, order, &cost) == PERMEVO_TOO_SHORT);
    CHECK(permevo_ea_init(memory, bytes, 5, 1, "ox", "swap", 1, permevo_route_cost, &trip) == PERMEVO_BAD_SIZE);
    CHECK(permevo_ea_init(memory, bytes, 5, 2, "eax", "swap", 1, permevo_route_cost, &trip) == PERMEVO_BAD_NAME);
    CHECK(permevo_ea_init(memory, bytes, 5, 2, "ox", NULL, 1, permevo_route_cost, &trip) == PERMEVO_NULL);
    CHECK(permevo_ea_init(memory, bytes, 5, 2, "ox", "swap", 1, NULL, NULL) == PERMEVO_NULL);
    CHECK(permevo_ea_init(memory, bytes, 5, 4, "ox", "swap", 1, stepping_cost, memory) == PERMEVO_OK);
    CHECK(permevo_ea_step(memory) == PERMEVO_OK);

    CHECK(evolve(memory, bytes, order, &cost) == PERMEVO_OK && cost == permevo_route_cost(order, HOLES, &trip));
    CHECK(permevo_ea_best(memory, order, HOLES - 1, &cost) == PERMEVO_TOO_SHORT);
    CHECK(permevo_ea_best(memory, NULL, HOLES, &cost) == PERMEVO_NULL);
    CHECK(permevo_ea_best(memory, order, HOLES, NULL) == PERMEVO_NULL);
    CHECK(permevo_ea_best(memory, (uint16_t *)(memory + 64), HOLES, &cost) == PERMEVO_OVERLAP);
    CHECK(permevo_ea_step(NULL) == PERMEVO_NULL);
    CHECK(evolve(moved, bytes - 1, order, &cost) == PERMEVO_TOO_SHORT && permevo_ea_step(moved) == PERMEVO_NOT_READY);
    CHECK(permevo_ea_step(memcpy(moved, memory, bytes)) == PERMEVO_NOT_READY);
    CHECK(permevo_ea_init(memory, bytes, 5, 1, "ox", "swap", 1, permevo_route_cost, &trip) == PERMEVO_BAD_SIZE);
    CHECK(permevo_ea_step(memory) == PERMEVO_NOT_READY);
    CHECK(permevo_ea_best(memset(moved, 0, bytes), order, HOLES, &cost) == PERMEVO_NOT_READY);
    free(memory);
    free(moved);
}

static int calls;

/* The first element, or how far it is from `*wanted`. */
static int64_t counted_cost(const uint16_t *order, size_t len, void *wanted)
{
    (void)len;
    calls++;
    return abs(order[0] - *(int *)wanted);
}

static void test_device(void)
{
    size_t bytes = permevo_ea_size(HOLES, POPULATION);
    char *memory = aligned_alloc(PERMEVO_ALIGNMENT, bytes);
    const uint16_t starts[] = {4, 3, 2, 1, 0, 0, 1, 2, 3, 4}, repeated[] = {0, 0, 1, 2, 3};
    uint16_t stepped[HOLES], order[HOLES];
    uint64_t generation = 0;
    int64_t cost;
    int wanted = 0;

    CHECK(plan(memory, bytes, order, &cost) == PERMEVO_OK && cost == 275);
    evolve(memory, bytes, stepped, &cost);
    permevo_ea_init(memory, bytes, HOLES, POPULATION, "eer", "two-change", 1, permevo_route_cost, &trip);
    while (permevo_ea_generation(memory, &generation) == PERMEVO_OK && generation < 100)
        permevo_ea_advance(memory, 3);
    CHECK(permevo_ea_best(memory, order, HOLES, &cost) == PERMEVO_OK && !memcmp(order, stepped, sizeof order));
    CHECK(permevo_anneal_advance(memory, 1) == PERMEVO_NOT_READY && permevo_ea_generation(memory, NULL) == PERMEVO_NULL);

    CHECK(permevo_ea_init_from(memory, bytes, 5, 2, starts, 2, "ox", "swap", 1, counted_cost, &wanted) == PERMEVO_OK);
    CHECK(permevo_ea_best(memory, order, 5, &cost) == PERMEVO_OK && !memcmp(order, starts + 5, 10));
    wanted = 4;
    CHECK(permevo_ea_reevaluate(memory) == PERMEVO_OK && calls == 4);
    CHECK(permevo_ea_best(memory, order, 5, &cost) == PERMEVO_OK && !memcmp(order, starts, 10) && cost == 0);
    CHECK(permevo_ea_init_from(memory, bytes, 5, 2, starts, 3, "ox", "swap", 1, counted_cost, &wanted) == PERMEVO_BAD_SIZE);
    CHECK(permevo_ea_init_from(memory, bytes, 5, 2, NULL, 1, "ox", "swap", 1, counted_cost, &wanted) == PERMEVO_NULL);
    CHECK(permevo_ea_init_from(memory, bytes, 5, 2, repeated, 1, "ox", "swap", 1, counted_cost, &wanted) == PERMEVO_NOT_PERMUTATION);

    CHECK(permevo_anneal_init(memory, bytes, 5, (uint16_t *)memory, "swap", 9, 1, counted_cost, NULL, &wanted) == PERMEVO_OVERLAP);
    CHECK(permevo_anneal_init(memory, 16, 5, NULL, "swap", 9, 1, counted_cost, NULL, &wanted) == PERMEVO_TOO_SHORT);
    CHECK(permevo_anneal_size(65537) == 0);
    calls = 0;
    CHECK(permevo_anneal_init(memory, bytes, 5, starts, "swap", 9, 1, counted_cost, NULL, &wanted) == PERMEVO_OK);
    wanted = 0;
    CHECK(permevo_anneal_reevaluate(memory) == PERMEVO_OK && permevo_anneal_best(memory, order, 5, &cost) == PERMEVO_OK && cost == 4);
    CHECK(permevo_anneal_advance(memory, 4) == PERMEVO_OK && calls == 6);
    CHECK(permevo_anneal_advance(memory, 99) == PERMEVO_OK && calls == 11);
    free(memory);
}

/* Every kind of move crosses to C and back, so deltas must change nothing. */
static void test_deltas(void)
{
    const char *mutations[] = {"swap", "two-change", "block-swap", "three-opt", "cycle:kmax=3", "scramble"};
    size_t bytes = permevo_anneal_size(HOLES);
    char *memory = aligned_alloc(PERMEVO_ALIGNMENT, bytes);
    int32_t table[HOLES * HOLES];
    permevo_route path = {NULL, table, PERMEVO_ROUTE_OPEN};
    const permevo_move turn = {PERMEVO_MOVE_REVERSE, {0}, 2, NULL, NULL};
    const uint16_t pair[] = {0, 1};
    uint16_t orders[2][HOLES];
    int64_t costs[2];

    for (int at = 0; at < HOLES * HOLES; at++)
        table[at] = at * at % 97;
    for (size_t index = 0; index < sizeof mutations / sizeof *mutations; index++) {
        for (int has_delta = 0; has_delta < 2; has_delta++) {
            permevo_delta_fn delta = has_delta ? permevo_route_delta : NULL;

            permevo_anneal_init(memory, bytes, HOLES, NULL, mutations[index], 500, 1, permevo_route_cost, delta, &path);
            permevo_anneal_advance(memory, 500);
            CHECK(permevo_anneal_best(memory, orders[has_delta], HOLES, &costs[has_delta]) == PERMEVO_OK);
        }
        CHECK(costs[0] == costs[1] && !memcmp(orders[0], orders[1], sizeof orders[0]));
    }
    CHECK(permevo_route_cost(pair, 2, &path) == 1 && permevo_route_delta(pair, 2, &turn, costs, &path) && costs[0] == 3);
    CHECK(permevo_route_cost(pair, 2, NULL) == INT64_MAX && !permevo_route_delta(pair, 2, NULL, costs, &path));
    free(memory);
}

static void test_operators(void)
{
    const uint16_t sorted[5] = {0, 1, 2, 3, 4}, reversed[5] = {4, 3, 2, 1, 0};
    uint16_t a[5] = {0, 1, 2, 3, 4}, b[5] = {4, 3, 2, 1, 0}, repeated[5] = {0, 1, 1, 3, 4}, large[5] = {0, 1, 2, 3, 5};
    size_t bytes = permevo_scratch_size(5);
    char *scratch = malloc(bytes);
    uint64_t distance;

    CHECK(permevo_cross("pmx", a, repeated, 5, 1, scratch, bytes) == PERMEVO_NOT_PERMUTATION);
    CHECK(permevo_cross("pmx", a, a, 5, 1, scratch, bytes) == PERMEVO_OVERLAP);
    CHECK(permevo_cross("pmx", a, NULL, 5, 1, scratch, bytes) == PERMEVO_NULL);
    CHECK(permevo_cross("pmx", a, b, 5, 1, scratch, bytes - 1) == PERMEVO_TOO_SHORT);
    CHECK(permevo_cross("pmx", a, b, 5, 1, scratch + 1, bytes) == PERMEVO_MISALIGNED);
    CHECK(permevo_cross("pmx", a, b, SIZE_MAX, 1, scratch, bytes) == PERMEVO_BAD_SIZE);
    CHECK(permevo_cross("upmx:u=2", a, b, 5, 1, scratch, bytes) == PERMEVO_BAD_NAME);
    CHECK(permevo_mutate("swap", large, 5, 1, scratch, bytes) == PERMEVO_NOT_PERMUTATION);
    CHECK(permevo_mutate("\xff", a, 5, 1, scratch, bytes) == PERMEVO_BAD_NAME);
    CHECK(permevo_mutate(NULL, a, 5, 1, scratch, bytes) == PERMEVO_NULL);
    CHECK(permevo_distance("lee", a, b, 5, NULL, scratch, bytes) == PERMEVO_NULL);
    CHECK(permevo_distance("far", a, b, 5, &distance, scratch, bytes) == PERMEVO_BAD_NAME);
    CHECK(!memcmp(a, sorted, sizeof a) && !memcmp(b, reversed, sizeof b));

    CHECK(permevo_distance("kendall-tau", a, b, 5, &distance, scratch, bytes) == PERMEVO_OK && distance == 10);
    CHECK(permevo_distance("lee", a, a, 5, &distance, scratch, bytes) == PERMEVO_OK && distance == 0);
    CHECK(permevo_cross("upmx:u=1", a, b, 5, 1, scratch, bytes) == PERMEVO_OK);
    CHECK(!memcmp(a, reversed, sizeof a) && !memcmp(b, sorted, sizeof b));
    CHECK(permevo_mutate("swap", b, 5, 1, scratch, bytes) == PERMEVO_OK);
    CHECK(permevo_distance("exact-match", b, sorted, 5, &distance, scratch, bytes) == PERMEVO_OK && distance == 2);
    CHECK(permevo_mutate("swap", b, 0, 1, scratch, 0) == PERMEVO_OK);
    CHECK(!strcmp(permevo_status_text(PERMEVO_NULL), "a pointer is null") && *permevo_status_text(-1));
    free(scratch);
}

static uint32_t along_a_line(size_t from, size_t to, void *uphill)
{
    return (from > to ? from - to : to - from) + (uphill && to > from);
}

static void test_planner(void)
{
    size_t bytes = PERMEVO_PLANNER_BYTES(8), count = 0;
    void *memory = aligned_alloc(PERMEVO_ALIGNMENT, bytes);
    permevo_map map = {along_a_line, NULL, NULL}, hilly = {along_a_line, NULL, &map};
    const uint16_t expected[5] = {6, 5, 4, 2, 3};
    uint16_t order[5];
    uint64_t length = 0;

    CHECK(permevo_planner_init(memory, 64, 8, 0, 1) == PERMEVO_TOO_SHORT);
    CHECK(permevo_planner_add(memory, 0) == PERMEVO_NOT_READY);
    CHECK(!permevo_planner_size(SIZE_MAX, PERMEVO_PLAN_ASYMMETRIC) && !permevo_planner_size(8, 4));
    CHECK(permevo_planner_init(memory, bytes, 8, PERMEVO_PLAN_PATH, 1) == PERMEVO_OK);
    CHECK(permevo_planner_set_ends(memory, 9, PERMEVO_ANYWHERE) == PERMEVO_OK);
    CHECK(permevo_planner_add_stroke(memory, 2, 3, PERMEVO_ONE_WAY) == PERMEVO_OK);
    CHECK(permevo_planner_add_stroke(memory, 5, 6, PERMEVO_REVERSIBLE) == PERMEVO_OK);
    CHECK(permevo_planner_add(memory, 4) == PERMEVO_OK && permevo_planner_add(memory, 7) == PERMEVO_OK);
    CHECK(permevo_planner_add(memory, 4) == PERMEVO_BAD_STOP && permevo_planner_add(memory, 8) == PERMEVO_BAD_STOP);
    CHECK(permevo_planner_advance(memory, NULL, 1) == PERMEVO_NULL);
    CHECK(permevo_planner_advance(memory, &map, 100) == PERMEVO_OK);
    CHECK(permevo_planner_route(memory, order, 5, &count) == PERMEVO_TOO_SHORT && count == 0);
    CHECK(permevo_planner_remove(memory, 7) == PERMEVO_OK && permevo_planner_advance(memory, &map, 100) == PERMEVO_OK);
    CHECK(permevo_planner_route(memory, memory, 5, &count) == PERMEVO_OVERLAP);
    CHECK(permevo_planner_route(memory, order, 5, &count) == PERMEVO_OK && count == 5 && !memcmp(order, expected, sizeof order));
    CHECK(permevo_planner_length(memory, &map, &length) == PERMEVO_OK && length == 6);
    CHECK(permevo_planner_length(memory, &hilly, &length) == PERMEVO_BAD_DISTANCE);

    CHECK(permevo_planner_init(memory, bytes, 8, PERMEVO_PLAN_ASYMMETRIC, 1) == PERMEVO_OK);
    for (uint16_t point = 0; point < 8; point++)
        permevo_planner_add(memory, point);
    CHECK(permevo_planner_advance(memory, &hilly, 2000) == PERMEVO_OK);
    CHECK(permevo_planner_length(memory, &hilly, &length) == PERMEVO_OK && length == 15);
    CHECK(permevo_planner_take_next(memory, order) == PERMEVO_BAD_STOP);

    CHECK(permevo_planner_init(memory, bytes, 8, PERMEVO_PLAN_PATH, 1) == PERMEVO_OK);
    CHECK(permevo_planner_append_stroke(memory, 7, 0, 2) == PERMEVO_BAD_STOP);
    CHECK(permevo_planner_append_stroke(memory, 7, 0, PERMEVO_ONE_WAY) == PERMEVO_OK && permevo_planner_append(memory, 3) == PERMEVO_OK);
    CHECK(permevo_planner_is_placing(memory, &length) == PERMEVO_OK && !length);
    CHECK(permevo_planner_set_group(memory, 1) == PERMEVO_OK && permevo_planner_add(memory, 1) == PERMEVO_OK);
    CHECK(permevo_planner_is_placing(memory, &length) == PERMEVO_OK && length);
    CHECK(permevo_planner_take_next(memory, NULL) == PERMEVO_NULL && permevo_planner_take_next(memory, memory) == PERMEVO_OVERLAP);
    const uint16_t taken[4][2] = {{7, 0}, {3, 3}, {1, 1}, {PERMEVO_ANYWHERE, PERMEVO_ANYWHERE}};
    for (size_t next = 0; next < 4; next++)
        CHECK(permevo_planner_take_next(memory, order) == PERMEVO_OK && !memcmp(order, taken[next], sizeof taken[next]));
    free(memory);
}

static void test_contours(void)
{
    permevo_map map = {along_a_line, NULL, NULL};
    const size_t contours[] = {5, 8, 1, 4};
    size_t entries[2] = {0};
    uint32_t scratch[6];

    CHECK(permevo_choose_entries(&map, 0, 2, contours, 2, scratch, 5, entries) == PERMEVO_TOO_SHORT && !entries[0]);
    CHECK(permevo_choose_entries(&map, 0, PERMEVO_ANYWHERE, contours, 2, scratch, 6, entries) == PERMEVO_OK);
    CHECK(entries[0] == 5 && entries[1] == 3);
}

static int32_t uphill(size_t from, size_t to, const void *data)
{
    (void)data;
    return (int32_t)((from * 7 + to * to * 13) % 31);
}

static void test_named_mutations(void)
{
    const permevo_mutation *mutations[] = {permevo_adaptive(), permevo_swap(), permevo_insertion(), permevo_two_change()};
    size_t bytes = PERMEVO_ANNEAL_BYTES(20);
    void *memory = aligned_alloc(PERMEVO_ALIGNMENT, bytes);
    permevo_route route = {uphill, NULL, 0};
    uint16_t order[20];
    int64_t cost;

    for (int index = 0; index < 4; index++) {
        CHECK(permevo_anneal_init_with(memory, bytes, 20, NULL, mutations[index], 3000, 1, permevo_route_cost, permevo_route_delta, &route) == PERMEVO_OK);
        CHECK(permevo_anneal_advance(memory, 3000) == PERMEVO_OK);
        CHECK(permevo_anneal_best(memory, order, 20, &cost) == PERMEVO_OK && cost == permevo_route_cost(order, 20, &route) && cost < 200);
    }
    route.flags = PERMEVO_ROUTE_SYMMETRIC;
    permevo_anneal_init_with(memory, bytes, 20, NULL, permevo_two_change(), 3000, 1, permevo_route_cost, permevo_route_delta, &route);
    CHECK(permevo_anneal_advance(memory, 3000) == PERMEVO_BAD_DISTANCE);
    free(memory);

    for (size_t len = 0; len < 3000; len += 333)
        CHECK(permevo_planner_size(len, 0) <= PERMEVO_PLANNER_BYTES(len) && permevo_ea_size(len, 2 + len) <= PERMEVO_EA_BYTES(len, 2 + len));
}

int main(void)
{
    test_search();
    test_device();
    test_deltas();
    test_operators();
    test_planner();
    test_contours();
    test_named_mutations();
    printf("%d of %d C checks passed\n", checks - failures, checks);
    return failures != 0;
}
