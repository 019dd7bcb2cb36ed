/*
 * One history of a subtree. Each component draws the hazard that it can take, from Exp(1), and
 * fails when it has accumulated that much under whichever laws it came to follow. Only the laws'
 * cumulative hazards and their inverses are used: no density, and no integral.
 */
#ifndef RJ_SIM_TRIAL_H
#define RJ_SIM_TRIAL_H

#include "dynamic/state.h"

/* A component at the start of a trial. */
struct rj_start {
    const rejuv_dist *active, *standby;
    double pace, hazard;
    double log_tiny_hazard; /* see rj_dist_log_tiny_hazard() */
    struct rj_exact_age exact;
};

/* Something that is done to the system. */
struct rj_step {
    double time;
    enum {
        RJ_STEP_USAGE,
        RJ_STEP_FAILURE,
        RJ_STEP_RESTART,
        RJ_STEP_REJUVENATION,
    } kind;
    size_t count;            /* of the sources that it acts on, which may be 0 */
    const uint32_t *sources; /* not owned */
    const rejuv_dist *law;   /* of a change of usage */
    double pace;
};

/* What is known when trials start, and what will be done after. Nothing here is owned. */
struct rj_script {
    const struct rj_subtree *subtree;
    double time;
    const struct rj_start *starts; /* by source */
    size_t failure_count;
    const uint32_t *failures; /* sources, in the order in which they failed */
    size_t step_count;
    const struct rj_step *steps; /* in order of time */
};

/* Whether any of its laws calls back. */
bool rj_script_calls_back(const struct rj_script *script);

struct rj_trial {
    const struct rj_script *script;
    uint64_t random;
    double *draws;      /* by source: the hazard that it can take after the start */
    bool deterministic; /* nothing fails by chance: every draw is infinite */
    bool law_failed;    /* a law has yielded NaN */

    double now;
    size_t next_step;
    struct rj_subtree_state state;
    struct rj_aging *clocks;
    struct rj_due *dues; /* a tournament: each entry is the earlier of its two children */
    uint32_t *failures;  /* the sources that failed by themselves, in order */
    size_t failure_count;
};

/* False without memory. The caller closes the trial either way. */
bool rj_trial_open(struct rj_trial *trial, const struct rj_script *script);
void rj_trial_close(struct rj_trial *trial);

/* Fills `draws` from a stream of its own, which the rest of the trial goes on with. */
void rj_trial_draw(struct rj_trial *trial, uint64_t seed, uint64_t number);

/* Goes to the start of the script, with the draws as they are. */
void rj_trial_begin(struct rj_trial *trial);

/* Runs until the top is down, and returns true; or else until `end`, with its steps done. */
bool rj_trial_run(struct rj_trial *trial, double end);

/* Runs until `end` even if the top is down. */
void rj_trial_pass(struct rj_trial *trial, double end);

/* Makes everything new at `time`. Of the steps until then, only changes of usage count. */
void rj_trial_repair(struct rj_trial *trial, double time);

/* A component as it is now. */
struct rj_start rj_trial_observe(const struct rj_trial *trial, uint32_t source);

/* A law's cumulative hazard. */
double rj_hazard_by(const rejuv_dist *law, double age);

#endif
