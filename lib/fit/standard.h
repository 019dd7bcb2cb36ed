/* The laws of z, where z is a line in the logarithm of the lifetime. Each is log-concave. */
#ifndef RJ_FIT_STANDARD_H
#define RJ_FIT_STANDARD_H

#include "dist/dist.h"

/* A function of z and its first two derivatives, at up to RJ_BATCH points. */
struct rj_jets {
    double value[RJ_BATCH], slope[RJ_BATCH], curvature[RJ_BATCH];
};

typedef void rj_standard_op(const struct rj_kernels *kernels, size_t count, const double *z,
                            struct rj_jets *jets);

struct rj_standard {
    rj_standard_op *log_density;
    rj_standard_op *log_survival;
    double (*log_cumulative_hazard)(double z);
};

extern const struct rj_standard rj_standard_extreme;  /* Weibull and exponential */
extern const struct rj_standard rj_standard_logistic; /* log-logistic */
extern const struct rj_standard rj_standard_normal;   /* lognormal */

/* log(S(a) - S(b)) from log H at a and at b. */
double rj_log_chance_between(double low_log_hazard, double high_log_hazard);

#endif
