/* The mean of a lifetime, as the integral of its survival function from 0 to infinity. */
#ifndef RJ_QUAD_HALF_LINE_H
#define RJ_QUAD_HALF_LINE_H

#include "quad/options.h"

struct rj_survival_curve {
    /* Falls from at most 1. Should aim for a quarter of the tolerance; a miss is no failure. */
    rejuv_status (*survival)(void *context, double time, struct rj_estimate *survival,
                             rejuv_error **error);
    void *context;
    double typical; /* a time to start from */
};

/* The mean is infinite if the tail falls no faster than 1/t. Does not judge the estimate. */
rejuv_status rj_mean_lifetime(const struct rj_survival_curve *curve, const rejuv_options *options,
                              struct rj_estimate *mean, rejuv_error **error);

#endif
