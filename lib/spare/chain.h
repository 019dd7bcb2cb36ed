/* The chance that a chain of units, each taking over from the one before, has run out. */
#ifndef RJ_SPARE_CHAIN_H
#define RJ_SPARE_CHAIN_H

#include "quad/options.h"
#include "spare/unit.h"

/*
 * An estimate far below what was aimed at may be luck, so it is at least this share of the aim.
 * Past a rough aim, that does not grow.
 */
#define RJ_LEAST_ESTIMATE 0.05
#define RJ_ROUGH_AIM 1e-3

static inline struct rj_estimate rj_chain_distrust(struct rj_estimate result, double tolerance)
{
    double least = RJ_LEAST_ESTIMATE * rj_min(tolerance, RJ_ROUGH_AIM) * result.value;
    return (struct rj_estimate){result.value, rj_max(least, result.error)};
}

/* Each is computed in its own right, so that each keeps its relative accuracy when tiny. */
enum rj_quantity {
    RJ_UNRELIABILITY,
    RJ_SURVIVAL,
    RJ_DENSITY,
};

struct rj_chain {
    size_t count;                       /* may be 0: such a chain has run out */
    const struct rj_unit *const *units; /* alive, in order of take-over, all seen at one time */
};

/* Memory that evaluations reuse. One thread uses it at a time. */
struct rj_workspace;

/* `options` must outlive it. NULL when out of memory. */
struct rj_workspace *rj_workspace_new(const rejuv_options *options);
void rj_workspace_free(struct rj_workspace *workspace);

/*
 * Aims at `tolerance`. Missing it is no failure: the estimate tells, and rj_workspace_check() is
 * there to judge whatever the caller makes of it. `time` is not before the units were seen.
 */
rejuv_status rj_chain_evaluate(struct rj_workspace *workspace, const struct rj_chain *chain,
                               enum rj_quantity quantity, double time, double tolerance,
                               struct rj_estimate *result, rejuv_error **error);

/* Its second method alone, for a chain with a spare at a later time. Only bench/ calls it too. */
rejuv_status rj_chain_tabulate(struct rj_workspace *workspace, const struct rj_chain *chain,
                               enum rj_quantity quantity, double time, double tolerance,
                               struct rj_estimate *result);

/* rj_check_estimate() at the options' tolerance, which also tells if a budget was spent. */
rejuv_status rj_workspace_check(const struct rj_workspace *workspace, struct rj_estimate estimate,
                                const char *what, rejuv_error **error);

/* Whether any law of its units calls back. */
bool rj_chain_calls_back(const struct rj_chain *chain);

/* The relative error that rounding leaves in a result of this size. */
double rj_chain_rounding(const struct rj_chain *chain, double log_value);

/* A time over which the unit is likely to fail if active, on its first law or its latest. */
double rj_unit_typical_life(const struct rj_unit *unit);

#endif
