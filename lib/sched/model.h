#ifndef RJ_SCHED_MODEL_H
#define RJ_SCHED_MODEL_H

#include "analysis/analysis.h"
#include "sched/monitor.h"

#include <rejuv/model.h>

struct rj_window {
    double start, duration, period;
    bool calendar; /* start is in seconds since 1970 */
};

struct rejuv_model {
    rj_owners owners;
    const rejuv_tree *tree; /* the analysis owns it */
    rejuv_analysis *analysis;
    rejuv_time_unit unit;

    double threshold; /* NaN if there is none */
    rejuv_scope scope;
    rejuv_budget budget;
    double max_interval, lead_time;
    RJ_ARRAY(struct rj_window) windows;
    struct rj_monitor monitor;
};

/* rejuv_model_new(), with a culprit. */
rejuv_status rj_model_new(const rejuv_tree *tree, rejuv_time_unit unit, struct rj_culprit *culprit,
                          rejuv_model **model, rejuv_error **error);

#endif
