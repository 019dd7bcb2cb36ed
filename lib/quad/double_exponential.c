/*
 * The tanh-sinh rule (Takahasi and Mori 1974): the trapezoid rule in u, where
 *
 *     x = lower + width / (1 + exp(-pi sinh u)),
 *
 * with the step halved until results agree. Nodes are measured from the nearer end, so a
 * singularity at 0 is followed down to 1e-275.
 */
#include "base/logs.h"
#include "quad/integrator.h"

#include <float.h>

enum {
    REACH = 6, /* of u */
    BATCH = 128,
    FIRST_TRUSTED_LEVEL = 3,
    LAST_LEVEL = 20,
};

struct sums {
    double value, magnitude;
    struct end {
        double u;    /* of the outermost node so far */
        double term; /* there: it bounds what lies beyond */
    } ends[2];
};

struct batch {
    size_t count;
    double u[BATCH], points[BATCH], weights[BATCH];
};

static rejuv_status flush(rejuv_integral *integral, struct batch *batch, struct sums *sums)
{
    double values[BATCH];
    rejuv_status status =
        rejuv_integral_evaluate(integral, batch->count, batch->points, values, NULL);
    for (size_t i = 0; i < batch->count && !status; i++) {
        double term = batch->weights[i] * values[i];
        struct end *end = &sums->ends[batch->u[i] > 0];
        sums->value += term;
        sums->magnitude += fabs(term);
        if (fabs(batch->u[i]) > end->u)
            *end = (struct end){fabs(batch->u[i]), fabs(term)};
    }
    batch->count = 0;
    return status;
}

/* Adds the nodes at multiples of 2^-level that coarser levels lack. */
static rejuv_status add_level(rejuv_integral *integral, int level, struct sums *sums)
{
    double lower = integral->lower[0];
    double upper = integral->upper[0];
    struct batch batch = {0};
    long last = ((long)REACH << level) - (level > 0);
    for (long k = -last; k <= last; k += level ? 2 : 1) {
        double u = ldexp((double)k, -level);
        double share = 1 / (1 + exp(M_PI * sinh(fabs(u))));
        double distance = (upper - lower) * share;
        double x = u < 0 ? lower + distance : upper - distance;
        if (x <= lower || x >= upper)
            continue;
        batch.u[batch.count] = u;
        batch.points[batch.count] = x;
        batch.weights[batch.count++] = M_PI * cosh(u) * distance * (1 - share);
        rejuv_status status = batch.count == BATCH ? flush(integral, &batch, sums) : REJUV_OK;
        if (status)
            return status;
    }
    return flush(integral, &batch, sums);
}

static rejuv_status run(rejuv_integral *integral)
{
    struct sums sums = {0};
    double last_change = INFINITY;
    for (int level = 0; level <= LAST_LEVEL; level++) {
        rejuv_status status = add_level(integral, level, &sums);
        if (status)
            return status;
        double value = ldexp(sums.value, -level);
        double magnitude = ldexp(sums.magnitude, -level);
        double change = fabs(value - integral->value);
        integral->value = value;
        if (sums.ends[0].u == 0 && integral->lower[0] < integral->upper[0])
            continue; /* too narrow for a node so far */

        /* Digits at best double with each level: more than that was luck, as a kink can bring. */
        double expected = last_change > 0 ? last_change * rj_min(1, last_change / magnitude) : 0;
        double round_off = 16 * DBL_EPSILON * magnitude + sums.ends[0].term + sums.ends[1].term;
        double truncation = rj_max(change, expected);
        if (change > 0.01 * last_change)
            truncation = rj_max(truncation, last_change);
        last_change = change;
        if (level < FIRST_TRUSTED_LEVEL)
            continue;
        integral->error = truncation + round_off;
        if (integral->error <= rejuv_integral_target(integral, value) ||
            (truncation <= round_off && level > 2 * FIRST_TRUSTED_LEVEL))
            break;
    }
    return REJUV_OK;
}

const rejuv_integrator rj_double_exponential = {
    .name = "double-exponential", .max_dimension = 1, .method = run};
