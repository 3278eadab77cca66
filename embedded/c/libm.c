/* A desktop program that calls the C library's fmod beside permevo. */
#include <math.h>

#include "permevo.h"

int main(void)
{
    return fmod(permevo_planner_size(10, 0), PERMEVO_ALIGNMENT) != 0;
}
