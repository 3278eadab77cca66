/* Every function of the C API, with good arguments and bad. Buffers are exact, for valgrind. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "holes.h"

static int checks, failures;

#define CHECK(condition) (checks++, (condition) || (failures++, printf("line %d: %s\n", __LINE__, #condition)))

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
    CHECK(plan(NULL, bytes, order, &cost) == PERMEVO_NULL);
    CHECK(plan(memory + 8, bytes, order, &cost) == PERMEVO_MISALIGNED);
    CHECK(plan(memory, bytes - 1, order, &cost) == PERMEVO_TOO_SHORT);
    CHECK(permevo_ea_init(memory, bytes, 5, 1, "ox", "swap", 1, travel, NULL) == PERMEVO_BAD_SIZE);
    CHECK(permevo_ea_init(memory, bytes, 5, 2, "eax", "swap", 1, travel, NULL) == PERMEVO_BAD_NAME);
    CHECK(permevo_ea_init(memory, bytes, 5, 2, "ox", NULL, 1, travel, NULL) == PERMEVO_NULL);
    CHECK(permevo_ea_init(memory, bytes, 5, 2, "ox", "swap", 1, NULL, NULL) == PERMEVO_NULL);
    CHECK(permevo_ea_init(memory, bytes, 5, 4, "ox", "swap", 1, stepping_cost, memory) == PERMEVO_OK);
    CHECK(permevo_ea_step(memory) == PERMEVO_OK);

    CHECK(plan(memory, bytes, order, &cost) == PERMEVO_OK && cost == travel(order, HOLES, NULL));
    CHECK(permevo_ea_best(memory, order, HOLES - 1, &cost) == PERMEVO_TOO_SHORT);
    CHECK(permevo_ea_best(memory, NULL, HOLES, &cost) == PERMEVO_NULL);
    CHECK(permevo_ea_best(memory, order, HOLES, NULL) == PERMEVO_NULL);
    CHECK(permevo_ea_best(memory, (uint16_t *)(memory + 64), HOLES, &cost) == PERMEVO_OVERLAP);
    CHECK(permevo_ea_step(NULL) == PERMEVO_NULL);
    CHECK(permevo_ea_step(memcpy(moved, memory, bytes)) == PERMEVO_NOT_READY);
    CHECK(permevo_ea_best(memset(moved, 0, bytes), order, HOLES, &cost) == PERMEVO_NOT_READY);
    free(memory);
    free(moved);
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

int main(void)
{
    test_search();
    test_operators();
    printf("%d of %d C checks passed\n", checks - failures, checks);
    return failures != 0;
}
