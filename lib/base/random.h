/*
 * Seeded random numbers: SplitMix64 (Steele, Lea and Flood, OOPSLA 2014), with Stafford's Mix13
 * constants. Its whole state is one integer, which a caller can hold across FFI.
 */
#ifndef RJ_BASE_RANDOM_H
#define RJ_BASE_RANDOM_H

#include <stdint.h>

/* A bijection that spreads every input bit over the output: also our integer hash. */
static inline uint64_t rj_mix(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
    return bits ^ (bits >> 31);
}

/* The state of stream number `stream`, so that a trial's draws do not depend on its thread. */
static inline uint64_t rj_random_stream(uint64_t seed, uint64_t stream)
{
    return rj_mix(rj_mix(seed) + stream);
}

static inline uint64_t rj_random_bits(uint64_t *state)
{
    *state += UINT64_C(0x9E3779B97F4A7C15);
    return rj_mix(*state);
}

/* Uniform on the open interval (0, 1). */
static inline double rj_random_uniform(uint64_t *state)
{
    return ((double)(rj_random_bits(state) >> 12) + 0.5) * 0x1p-52;
}

#endif
