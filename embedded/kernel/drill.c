// SPDX-License-Identifier: MIT OR Apache-2.0
/* A Linux module that runs the C example when it loads. */
#include <linux/module.h>
#include <linux/sched.h>
#include <linux/vmalloc.h>

#include "holes.h"

static int __init drill_init(void)
{
    size_t bytes = permevo_planner_size(CAPACITY, 0);
    void *memory = vmalloc(bytes);
    uint16_t order[HOLES];
    uint64_t cost;
    permevo_status status = plan(memory, bytes, order, &cost);
    int place;

    vfree(memory);
    if (status != PERMEVO_OK) {
        pr_err("permevo: %s\n", permevo_status_text(status));
        return -EINVAL;
    }
    pr_info("travel %llu, order", cost);
    for (place = 0; place < HOLES; place++)
        pr_cont(" %d", order[place]);
    pr_cont("\n");
    return 0;
}

static void __exit drill_exit(void)
{
}

module_init(drill_init);
module_exit(drill_exit);
MODULE_DESCRIPTION("permevo in kernel space");
MODULE_LICENSE("Dual MIT/GPL");
