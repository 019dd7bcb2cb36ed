/* A sum of exponential stages. The kernels count time in means of the slowest stage. */
#include "simd/hypoexponential.h"

#include "base/array.h"
#include "base/logs.h"
#include "dist/dist.h"

#include <stdlib.h>

#define MOST_RATIO 1e100 /* of two rates */

/* `rates` are in rising order. */
static struct rj_stages stages_of(size_t count, const double *rates)
{
    struct rj_stages stages = {.count = count};
    for (size_t k = 1; k <= count; k++) {
        double rate = rates[k - 1] / rates[0];
        stages.mean += 1 / rate;
        stages.rates[k] = rate;
        stages.log_rates[k] = log(rate);
        stages.log_limits[k] = rate > 1 ? log1p(1 / (rate - 1)) : INFINITY;
        stages.log_leading[k] = stages.log_leading[k - 1] + log(rate / (double)k);
    }
    return stages;
}

static rejuv_status prepare(rejuv_dist *dist, rejuv_error **error)
{
    size_t count = dist->parameter_count;
    if (count < 1 || count > REJUV_MAX_STAGES)
        return RJ_FAIL(error, count ? REJUV_ERROR_LIMIT : REJUV_ERROR_ARGUMENT,
                       "a hypoexponential law has from 1 to %d stages, not %zu", REJUV_MAX_STAGES,
                       count);
    double rates[REJUV_MAX_STAGES];
    for (size_t i = 0; i < count; i++) {
        RJ_TRY(rj_check_positive(dist->parameters[i], "each rate", error));
        rates[i] = dist->parameters[i];
    }
    qsort(rates, count, sizeof *rates, rj_compare_doubles);
    if (rates[count - 1] / rates[0] > MOST_RATIO)
        return RJ_FAIL(error, REJUV_ERROR_ARGUMENT,
                       "the rates %g and %g are more than a factor of 1e100 apart", rates[0],
                       rates[count - 1]);
    struct rj_stages stages = stages_of(count, rates);
    dist->line = (struct rj_log_line){rates[0], 1, 0};
    dist->constant = log(rates[0]);
    dist->steepness = sqrt((double)count);
    dist->onset = rj_power_onset((double)count);
    dist->onset.layer = 1 / rates[count - 1];
    dist->extra = rj_array_copy(&stages, 1, sizeof stages);
    return dist->extra ? REJUV_OK : RJ_FAIL_MEMORY(error);
}

/* Runs a kernel on the ages as it counts them. */
static void apply(rj_stages_kernel *kernel, const rejuv_dist *dist, size_t count,
                  const double *ages, double *out)
{
    double scaled[RJ_BATCH];
    for (size_t i = 0; i < count; i++)
        scaled[i] = dist->line.scale * ages[i];
    rj_dist_line_of_age(dist, count, ages, out);
    kernel(dist->extra, count, scaled, out);
}

static void log_density(const rejuv_dist *dist, size_t count, const double *ages, double *out)
{
    apply(dist->kernels->hypoexponential->log_density, dist, count, ages, out);
    for (size_t i = 0; i < count; i++)
        out[i] += dist->constant;
}

static void log_hazard(const rejuv_dist *dist, size_t count, const double *ages, double *out)
{
    apply(dist->kernels->hypoexponential->log_hazard, dist, count, ages, out);
    for (size_t i = 0; i < count; i++)
        out[i] += dist->constant;
}

static void log_cumulative_hazard(const rejuv_dist *dist, size_t count, const double *ages,
                                  double *out)
{
    apply(dist->kernels->hypoexponential->log_cumulative_hazard, dist, count, ages, out);
}

static void age(const rejuv_dist *dist, size_t count, const double *log_hazards, double *out)
{
    double logs[RJ_BATCH];
    dist->kernels->hypoexponential->log_age(dist->extra, count, log_hazards, logs);
    rj_dist_age_of_line(dist, count, logs, out);

    /* An age may be in range though the kernel's is not. */
    for (size_t i = 0; i < count; i++)
        if (fabs(logs[i]) > RJ_EXP_RANGE)
            out[i] = exp(logs[i] - dist->constant);
}

static void density(const rejuv_dist *dist, size_t count, const double *ages, double *out)
{
    dist->kernels->hypoexponential->density(dist->extra, dist->line.scale, count, ages, out);
}

static double mean(const rejuv_dist *dist)
{
    double sum = 0;
    for (size_t i = 0; i < dist->parameter_count; i++)
        sum += 1 / dist->parameters[i];
    return sum;
}

static double pace_to(const rejuv_dist *dist, const rejuv_dist *other)
{
    const struct rj_stages *own = dist->extra;
    const struct rj_stages *others = other->extra;
    if (own->count != others->count)
        return NAN;
    for (size_t k = 2; k <= own->count; k++)
        if (!rj_ratios_agree(own->rates[k], others->rates[k]))
            return NAN;
    return other->line.scale / dist->line.scale;
}

static double hazard_at_zero(const rejuv_dist *dist)
{
    return rj_power_hazard_at_zero((double)dist->parameter_count, dist->parameters[0]);
}

const struct rj_law rj_hypoexponential = {
    .name = "hypoexponential",
    .parameters = {{"rates", "means"}},
    .prepare = prepare,
    .log_density = log_density,
    .log_hazard = log_hazard,
    .log_cumulative_hazard = log_cumulative_hazard,
    .age = age,
    .density = density,
    .hazard_at_zero = hazard_at_zero,
    .mean = mean,
    .pace_to = pace_to,
};

rejuv_status rejuv_dist_new_hypoexponential(size_t count, const double *rates, rejuv_dist **dist,
                                            rejuv_error **error)
{
    RJ_REQUIRE(rates);
    if (count > REJUV_MAX_STAGES)
        return RJ_FAIL(error, REJUV_ERROR_LIMIT, "count must be at most %d, not %zu",
                       REJUV_MAX_STAGES, count);
    return rj_dist_new(&rj_hypoexponential, count, rates, dist, error);
}
