/* Many trials, shared among threads so that the sums do not depend on how many there are. */
#ifndef RJ_SIM_BATCH_H
#define RJ_SIM_BATCH_H

#include "quad/options.h"
#include "sim/trial.h"

struct rj_batch {
    const struct rj_script *script;
    uint64_t seed, trials;
    size_t threads;
    const rejuv_options *options; /* for progress */

    /* Plays out a trial that has just begun, and adds to `sums`. False if the system fails more
     * than REJUV_MAX_TRIAL_FAILURES times. */
    bool (*play)(const void *context, struct rj_trial *trial, double *sums);
    const void *context;
    size_t sum_count;
};

/* Sets the sums over all trials. */
rejuv_status rj_batch_run(const struct rj_batch *batch, double *sums, rejuv_error **error);

#endif
