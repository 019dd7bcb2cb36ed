#include "fit/standard.h"

#include "base/logs.h"
#include "base/normal.h"

double rj_log_chance_between(double low_log_hazard, double high_log_hazard)
{
    double log_gain = high_log_hazard + rj_log_complement(low_log_hazard - high_log_hazard);
    double log_failed = log_gain < RJ_LOG_EPSILON ? log_gain : rj_log_complement(-exp(log_gain));
    return log_failed - exp(low_log_hazard);
}

/* S = exp(-e^z) */

static void extreme_log_density(const struct rj_kernels *kernels, size_t count, const double *z,
                                struct rj_jets *jets)
{
    kernels->exp(count, z, jets->value);
    for (size_t i = 0; i < count; i++) {
        double hazard = jets->value[i];
        jets->value[i] = z[i] - hazard;
        jets->slope[i] = 1 - hazard;
        jets->curvature[i] = -hazard;
    }
}

static void extreme_log_survival(const struct rj_kernels *kernels, size_t count, const double *z,
                                 struct rj_jets *jets)
{
    kernels->exp(count, z, jets->value);
    for (size_t i = 0; i < count; i++)
        jets->value[i] = jets->slope[i] = jets->curvature[i] = -jets->value[i];
}

static double extreme_log_cumulative_hazard(double z)
{
    return z;
}

const struct rj_standard rj_standard_extreme = {extreme_log_density, extreme_log_survival,
                                                extreme_log_cumulative_hazard};

/* S = 1 / (1 + e^z), and f = S (1 - S) */

static void logistic_log_survival(const struct rj_kernels *kernels, size_t count, const double *z,
                                  struct rj_jets *jets)
{
    kernels->softplus(count, z, jets->value);
    for (size_t i = 0; i < count; i++)
        jets->value[i] = -jets->value[i];
    kernels->expm1(count, jets->value, jets->slope);
    kernels->exp(count, jets->value, jets->curvature);
    for (size_t i = 0; i < count; i++)
        jets->curvature[i] *= jets->slope[i];
}

static void logistic_log_density(const struct rj_kernels *kernels, size_t count, const double *z,
                                 struct rj_jets *jets)
{
    logistic_log_survival(kernels, count, z, jets);
    for (size_t i = 0; i < count; i++) {
        jets->value[i] = z[i] + 2 * jets->value[i];
        jets->slope[i] = 1 + 2 * jets->slope[i];
        jets->curvature[i] *= 2;
    }
}

static double logistic_log_cumulative_hazard(double z)
{
    return z < RJ_LOG_EPSILON ? z : log(rj_log_add(0, z));
}

const struct rj_standard rj_standard_logistic = {logistic_log_density, logistic_log_survival,
                                                 logistic_log_cumulative_hazard};

/* S = Q(z), whose hazard h has the slope h (h - z) */

static void normal_log_density(const struct rj_kernels *kernels, size_t count, const double *z,
                               struct rj_jets *jets)
{
    (void)kernels;
    for (size_t i = 0; i < count; i++) {
        jets->value[i] = -0.5 * z[i] * z[i] - RJ_LOG_SQRT_2PI;
        jets->slope[i] = -z[i];
        jets->curvature[i] = -1;
    }
}

static void normal_log_survival(const struct rj_kernels *kernels, size_t count, const double *z,
                                struct rj_jets *jets)
{
    for (size_t i = 0; i < count; i++) {
        jets->value[i] = rj_normal_log_tail(z[i]);
        jets->slope[i] = -0.5 * z[i] * z[i] - RJ_LOG_SQRT_2PI - jets->value[i];
    }
    kernels->exp(count, jets->slope, jets->slope);
    for (size_t i = 0; i < count; i++) {
        double hazard = jets->slope[i];
        jets->slope[i] = -hazard;
        jets->curvature[i] = hazard * (z[i] - hazard);
    }
}

static double normal_log_cumulative_hazard(double z)
{
    return z < 0 ? rj_log_hazard_of_cdf(rj_normal_log_tail(-z)) : log(-rj_normal_log_tail(z));
}

const struct rj_standard rj_standard_normal = {normal_log_density, normal_log_survival,
                                               normal_log_cumulative_hazard};
