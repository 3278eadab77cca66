/* A program for `permevo minimize`: the cost is how far the items are from their own places. */
#include <stdio.h>
#include <stdlib.h>

#define LENGTH 12

int main(void)
{
    for (;;) {
        int total = 0;

        for (int place = 0; place < LENGTH; place++) {
            int item;

            if (scanf("%d", &item) != 1)
                return 0;
            total += abs(item - place);
        }
        printf("%d\n", total);
        fflush(stdout);
    }
}
