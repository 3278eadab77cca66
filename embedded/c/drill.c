/* The C example: ask for the size, provide the memory, step, and read the best. */
#include <stdio.h>
#include <stdlib.h>

#include "holes.h"

int main(void)
{
    size_t bytes = permevo_planner_size(CAPACITY, 0);
    void *memory = aligned_alloc(PERMEVO_ALIGNMENT, bytes);
    uint16_t order[HOLES];
    uint64_t cost;
    permevo_status status = plan(memory, bytes, order, &cost);

    free(memory);
    if (status != PERMEVO_OK) {
        fprintf(stderr, "permevo: %s\n", permevo_status_text(status));
        return 1;
    }
    printf("travel %llu, order", (unsigned long long)cost);
    for (int place = 0; place < HOLES; place++)
        printf(" %d", order[place]);
    printf("\n");
    return 0;
}
