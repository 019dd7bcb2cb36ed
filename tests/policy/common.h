/* What the tests of policies share. */
#ifndef TESTS_POLICY_COMMON_H
#define TESTS_POLICY_COMMON_H

#include "../support/support.h"

#define DOWN REJUV_MEASURE_UNAVAILABILITY
#define COST REJUV_MEASURE_COST

/* An example's text with its first `old` replaced. Both are written with single quotes. */
const char *edited(const char *name, const char *old, const char *new);

/* The caller frees these. */
rejuv_policy *policy_of(const char *text);
rejuv_advice *advice_of(const char *text);

/* The policy's objective at an interval. */
double value_at(const rejuv_policy *policy, double interval);

/* A law of any type, whose lifetimes are about `scale`. The caller frees it. */
rejuv_dist *draw_law(uint64_t *seed, double scale);

double draw_exponential(uint64_t *seed);
double draw_lifetime(uint64_t *seed, const rejuv_dist *lifetime);

/* The results of independent simulations of one number. A zeroed sample is empty. */
struct sample {
    double count, sum, squares;
};

enum {
    BATCHES = 30
};

void sample_add(struct sample *sample, double value);

/* Within 4.5 standard errors, of which one is at most `resolution` of the value. */
void assert_agrees(double value, const struct sample *sample, double resolution);

#endif
