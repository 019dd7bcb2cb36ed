#include "simd/kernels.h"

#include "base/logs.h"
#include "simd/vector.h"

#include <float.h>

/* libmvec leaves its fast path for a scalar call when |x| passes about 708. */
#define EXP_RANGE 700.0

/* exp(x), held between e^-700 and e^700: for terms that are negligible or decisive out there. */
static inline vec exp_clamped(vec x)
{
    return vec_exp(vec_min(splat(EXP_RANGE), vec_max(splat(-EXP_RANGE), x)));
}

/* log(scale x). The product keeps digits that a sum of logarithms loses, unless it leaves range. */
static inline vec log_scaled(vec x, double scale)
{
    vec product = x * scale;
    if (lanes_below(product, splat(DBL_MIN)) | lanes_below(splat(DBL_MAX), product))
        return blend((product < DBL_MIN) | (product > DBL_MAX), vec_log(x) + log(scale),
                     vec_log(product));
    return vec_log(product);
}

static inline vec vec_softplus(vec x)
{
    return vec_max(x, splat(0)) + vec_log1p(vec_exp(vec_min(x, -x)));
}

static inline vec vec_log_failed(vec x)
{
    vec hazard = vec_min(exp_clamped(x), splat(EXP_RANGE));
    return blend(x < RJ_LOG_EPSILON, x, vec_log(-vec_expm1(-hazard)));
}

static inline vec vec_log_line(struct rj_log_line line, vec x)
{
    return line.slope * log_scaled(x, line.scale) + line.offset;
}

static inline vec vec_exp_line(struct rj_log_line line, vec y)
{
    return vec_exp((y - line.offset) / line.slope) / line.scale;
}

static inline vec vec_weibull_log_density(struct rj_log_line line, vec x)
{
    vec z = log_scaled(x, line.scale);
    return (line.slope - 1) * z + line.offset - exp_clamped(line.slope * z);
}

#define KERNEL(name)                                                                               \
    static void map_##name(size_t count, const double *x, double *out)                             \
    {                                                                                              \
        for (size_t i = 0; i < count; i += LANES)                                                  \
            store(out + i, count - i, vec_##name(load(x + i, count - i)));                         \
    }

#define LINE_KERNEL(name)                                                                          \
    static void map_##name(const struct rj_log_line *line, size_t count, const double *x,          \
                           double *out)                                                            \
    {                                                                                              \
        for (size_t i = 0; i < count; i += LANES)                                                  \
            store(out + i, count - i, vec_##name(*line, load(x + i, count - i)));                  \
    }

KERNEL(exp)
KERNEL(log)
KERNEL(expm1)
KERNEL(softplus)
KERNEL(log_failed)
LINE_KERNEL(log_line)
LINE_KERNEL(exp_line)
LINE_KERNEL(weibull_log_density)

const struct rj_kernels PATH_KERNELS = {
    .name = PATH_NAME,
    .exp = map_exp,
    .log = map_log,
    .expm1 = map_expm1,
    .softplus = map_softplus,
    .log_failed = map_log_failed,
    .log_line = map_log_line,
    .exp_line = map_exp_line,
    .weibull_log_density = map_weibull_log_density,
};
