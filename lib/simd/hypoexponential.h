/* Kernels for a sum of exponential stages. As in kernels.h, H is a cumulative hazard. */
#ifndef RJ_SIMD_HYPOEXPONENTIAL_H
#define RJ_SIMD_HYPOEXPONENTIAL_H

#include "simd/kernels.h"

#include <rejuv/dist.h>

/* The stages and the failed state. */
enum {
    RJ_MOST_STATES = REJUV_MAX_STAGES + 1
};

/*
 * A law on the scale of time at which its slowest rate is 1. State 0 is the failed one, whose rate
 * is 0, and the stages follow in rising order of rate, up to 1e100.
 */
struct rj_stages {
    size_t count;
    double mean;
    double rates[RJ_MOST_STATES];
    double log_rates[RJ_MOST_STATES];
    double log_limits[RJ_MOST_STATES];  /* of rate / (rate - 1), which may be infinite */
    double log_leading[RJ_MOST_STATES]; /* of c, if the stages so far have F = c x^k + ... */
};

/* Turns the logarithms of the ages into those of a function. An age may have left the range of
 * doubles where its logarithm has not. */
typedef void rj_stages_kernel(const struct rj_stages *stages, size_t count, const double *ages,
                              double *logs);

struct rj_hypoexponential_kernels {
    rj_stages_kernel *log_density;
    rj_stages_kernel *log_hazard;
    rj_stages_kernel *log_cumulative_hazard;

    /* The logarithm of the age at log H, which may be infinite. */
    void (*log_age)(const struct rj_stages *stages, size_t count, const double *log_hazards,
                    double *out);

    /* Of the law whose slowest rate is `rate`. Below 1e-130 over the age, it may be off. */
    void (*density)(const struct rj_stages *stages, double rate, size_t count, const double *ages,
                    double *out);
};

#endif
