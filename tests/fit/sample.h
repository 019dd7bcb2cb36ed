/* Synthetic runs, and their log-likelihood by the textbook formula. */
#ifndef TESTS_FIT_SAMPLE_H
#define TESTS_FIT_SAMPLE_H

#include "../support/support.h"

enum {
    MOST_RUNS = 6000,
    MOST_COVARIATES = 8,
};

/* How runs are drawn. Ages are shares of the law's median; 0 turns a feature off. */
struct design {
    size_t count;
    double timer;      /* every run is restarted at this age */
    double restarts;   /* each at a random age up to this */
    double inspection; /* two failures in three are found at looks this far apart */
    double entries;    /* watching starts at a random age up to this */
    size_t covariate_count;
    double coefficients[MOST_COVARIATES]; /* of covariates from -1 to 1 */
};

struct sample {
    size_t count, covariate_count;
    double entries[MOST_RUNS], survived[MOST_RUNS], failed_by[MOST_RUNS];
    double covariates[MOST_RUNS * MOST_COVARIATES];
};

extern const char *const covariate_names[MOST_COVARIATES];

/* Valid until the next call. */
struct sample *draw_sample(const rejuv_dist *dist, const struct design *design, uint64_t *state);

/* The caller frees these. */
rejuv_runs *runs_of(const struct sample *sample);
rejuv_fit *fit_of(const struct sample *sample, const char *type);

double estimate_of(const rejuv_fit *fit, size_t index);

/* `parameters` are in the order of a fit's. */
double log_likelihood(const struct sample *sample, const char *type, const double *parameters);

#endif
