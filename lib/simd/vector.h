/*
 * What differs between instruction sets: a vector of doubles, partial loads and stores, and the
 * elementary functions. The kernels are written against this and built once for each.
 */
#ifndef RJ_SIMD_VECTOR_H
#define RJ_SIMD_VECTOR_H

#include "base/logs.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Flags such as these can come from a parent project or from CFLAGS. */
#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__
#error "rejuv needs infinities, NaN and exact rounding: build it without -ffast-math"
#endif

#if defined(RJ_SIMD_AVX512)
#define LANES 8
#define PATH_NAME "avx512"
#define ON_PATH(name) name##_avx512
#define ELEMENTARY(name) vec vec_##name(vec x) __asm__("_ZGVeN8v_" #name);
#elif defined(RJ_SIMD_AVX2)
#define LANES 4
#define PATH_NAME "avx2"
#define ON_PATH(name) name##_avx2
#define ELEMENTARY(name) vec vec_##name(vec x) __asm__("_ZGVdN4v_" #name);
#elif defined(RJ_SIMD_NEON)
#define LANES 2
#define PATH_NAME "neon"
#define ON_PATH(name) name##_neon
#ifdef RJ_HAVE_SLEEF /* The fastest of each that is within libmvec's 4 ulp: "u35" is 3.5. */
#define SLEEF_erfc "Sleef_erfcd2_u15advsimd"
#define SLEEF_exp "Sleef_expd2_u10advsimd"
#define SLEEF_expm1 "Sleef_expm1d2_u10advsimd"
#define SLEEF_log "Sleef_logd2_u35advsimd"
#define SLEEF_log1p "Sleef_log1pd2_u10advsimd"
#define ELEMENTARY(name) vec vec_##name(vec x) __asm__(SLEEF_##name);
#endif
#else
#define LANES 2
#define PATH_NAME "portable"
#define ON_PATH(name) name##_portable
#endif

#ifndef ELEMENTARY
#define ELEMENTARY(name)                                                                           \
    static inline vec vec_##name(vec x)                                                            \
    {                                                                                              \
        return (vec){name(x[0]), name(x[1])};                                                      \
    }
#endif

#if LANES > 2
#include <immintrin.h>
#elif defined(RJ_SIMD_NEON)
#include <arm_neon.h>
#endif

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));
typedef int64_t mask __attribute__((vector_size(LANES * sizeof(int64_t))));

ELEMENTARY(erfc)
ELEMENTARY(exp)
ELEMENTARY(expm1)
ELEMENTARY(log)
ELEMENTARY(log1p)

static inline vec splat(double x)
{
    return x - (vec){0};
}

static inline vec blend(mask where, vec yes, vec no)
{
    return (vec)((where & (mask)yes) | (~where & (mask)no));
}

/* Both return `b` where either is NaN. */
static inline vec vec_max(vec a, vec b)
{
#if LANES == 8
    return _mm512_max_pd(a, b);
#elif LANES == 4
    return _mm256_max_pd(a, b);
#else
    return blend(a > b, a, b);
#endif
}

static inline vec vec_min(vec a, vec b)
{
#if LANES == 8
    return _mm512_min_pd(a, b);
#elif LANES == 4
    return _mm256_min_pd(a, b);
#else
    return blend(a < b, a, b);
#endif
}

static inline vec vec_abs(vec x)
{
    return vec_max(x, -x);
}

static inline vec vec_sqrt(vec x)
{
    for (int lane = 0; lane < LANES; lane++)
        x[lane] = sqrt(x[lane]);
    return x;
}

/* Factors stop at this logarithm, so that the product of two does not underflow, which is slow. */
#define RJ_LOG_NEGLIGIBLE (-300.0)

/*
 * exp(x), with |x| held within RJ_EXP_RANGE: for terms that are negligible or decisive out there.
 * Where its result is not normal, libmvec leaves its fast path for a scalar call.
 */
static inline vec exp_clamped(vec x)
{
    return vec_exp(vec_min(splat(RJ_EXP_RANGE), vec_max(splat(-RJ_EXP_RANGE), x)));
}

/* A bit for each lane in which a < b. */
static inline unsigned lanes_below(vec a, vec b)
{
#if LANES == 8
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
#elif LANES == 4
    return (unsigned)_mm256_movemask_pd((vec)(a < b));
#elif defined(RJ_SIMD_NEON)
    return (unsigned)vaddvq_u64(vcltq_f64(a, b) & (uint64x2_t){1, 2});
#else
    return (unsigned)(a[0] < b[0]) | (unsigned)(a[1] < b[1]) << 1;
#endif
}

static inline double sum_of(vec x)
{
#if LANES == 8
    return _mm512_reduce_add_pd(x);
#elif LANES == 4
    return (x[0] + x[2]) + (x[1] + x[3]);
#else
    return x[0] + x[1];
#endif
}

static inline double most_of(vec x)
{
#if LANES == 8
    return _mm512_reduce_max_pd(x);
#elif LANES == 4
    return rj_max(rj_max(x[0], x[2]), rj_max(x[1], x[3]));
#else
    return rj_max(x[0], x[1]);
#endif
}

/* The sum of the lanes of each of LANES vectors. */
static inline vec sum_lanes(const vec *x)
{
#if LANES == 8
    vec pairs[4];
    for (int i = 0; i < 4; i++, x += 2)
        pairs[i] = _mm512_unpacklo_pd(x[0], x[1]) + _mm512_unpackhi_pd(x[0], x[1]);
    vec low = _mm512_shuffle_f64x2(pairs[0], pairs[1], 0x88) +
              _mm512_shuffle_f64x2(pairs[0], pairs[1], 0xDD);
    vec high = _mm512_shuffle_f64x2(pairs[2], pairs[3], 0x88) +
               _mm512_shuffle_f64x2(pairs[2], pairs[3], 0xDD);
    return _mm512_shuffle_f64x2(low, high, 0x88) + _mm512_shuffle_f64x2(low, high, 0xDD);
#elif LANES == 4
    vec low = _mm256_hadd_pd(x[0], x[1]);
    vec high = _mm256_hadd_pd(x[2], x[3]);
    return _mm256_permute2f128_pd(low, high, 0x21) + _mm256_blend_pd(low, high, 0xC);
#else
    return (vec){x[0][0] + x[0][1], x[1][0] + x[1][1]};
#endif
}

static inline bool any(mask where)
{
    return lanes_below(blend(where, splat(0), splat(1)), splat(1)) != 0;
}

/* Loads up to `count` values, at least one. Spare lanes repeat the first, so they stay in range. */
static inline vec load(const double *from, size_t count)
{
    vec x;
    if (count >= LANES) {
        memcpy(&x, from, sizeof x);
        return x;
    }
    x = splat(from[0]);
#if LANES == 8
    x = _mm512_mask_loadu_pd(x, (__mmask8)((1U << count) - 1), from);
#elif LANES == 4
    mask present = (mask){0, 1, 2, 3} < (int64_t)count;
    x = blend(present, _mm256_maskload_pd(from, (__m256i)present), x);
#endif
    return x;
}

static inline void store(double *to, size_t count, vec x)
{
    if (count >= LANES) {
        memcpy(to, &x, sizeof x);
        return;
    }
#if LANES == 8
    _mm512_mask_storeu_pd(to, (__mmask8)((1U << count) - 1), x);
#elif LANES == 4
    _mm256_maskstore_pd(to, (__m256i)((mask){0, 1, 2, 3} < (int64_t)count), x);
#else
    to[0] = x[0];
#endif
}

#endif
