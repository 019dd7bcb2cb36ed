#include "draw.h"

#include <math.h>

/* Knuth's MMIX generator, with its high bits folded down. */
double draw_uniform(uint64_t *state, double low, double high)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    uint64_t bits = (*state ^ *state >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    return low + (high - low) * ((double)(bits >> 12) + 0.5) * 0x1p-52;
}

double draw_log_uniform(uint64_t *state, double low, double high)
{
    return exp(draw_uniform(state, log(low), log(high)));
}

size_t draw_index(uint64_t *state, size_t count)
{
    return (size_t)draw_uniform(state, 0, (double)count) % count;
}
