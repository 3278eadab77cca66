/* The C example: provide the memory, step, and read the best. */
#include <stdalign.h>
#include <stdio.h>

#include "holes.h"

int main(void)
{
    static alignas(PERMEVO_ALIGNMENT) char memory[PERMEVO_PLANNER_BYTES(CAPACITY)];
    uint16_t order[HOLES];
    uint64_t cost;
    permevo_status status = plan(memory, sizeof memory, order, &cost);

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
