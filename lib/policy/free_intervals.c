/*
 * The best rate of the timer at every level. The search lowers the log of the unavailability over
 * x_i = rate_i sqrt(share_i) / mean rate. The square root gives each x about the same curvature
 * when the load changes slowly; when it changes fast, the best lies near a corner anyway.
 */
#include "base/logs.h"
#include "base/minimum.h"
#include "policy/workload.h"

#include <stdlib.h>

struct problem {
    const rejuv_workload *workload;
    struct rj_study *study;
    struct rj_accuracy accuracy;
    double mean_rate;
    double *rates;
};

static double rate_of_unit(const struct problem *problem, size_t level)
{
    return problem->mean_rate / sqrt(rj_max(problem->workload->levels.at[level].share, 1e-6));
}

static void set_rates(struct problem *problem, const double *x)
{
    for (size_t i = 0; i < problem->workload->reached; i++)
        problem->rates[i] = x[i] * rate_of_unit(problem, i);
}

static rejuv_status log_unavailability(void *context, const double *x, double *value,
                                       double *gradient)
{
    struct problem *problem = context;
    set_rates(problem, x);
    RJ_TRY(rj_study_step(problem->study));
    RJ_TRY(rj_workload_on_mesh(problem->workload, problem->rates, problem->accuracy, value,
                               gradient, problem->study->error));
    for (size_t i = 0; i < problem->workload->reached; i++)
        gradient[i] *= rate_of_unit(problem, i) / *value;
    *value = log(*value);
    return REJUV_OK;
}

rejuv_status rj_workload_descend(const rejuv_workload *workload, struct rj_study *study,
                                 double *rates, double *value)
{
    double tolerance = study->options.tolerance;
    struct problem problem = {
        workload, study, {tolerance, 0}, rj_workload_mean(workload, rates), rates};
    struct rj_estimate start;
    RJ_TRY(rj_workload_unavailability(workload, rates, &problem.accuracy, &start, study->error));
    problem.accuracy.refinement--; /* the mesh whose error was measured */
    double *x = rj_array_new(workload->reached, sizeof *x);
    if (!x)
        return RJ_FAIL_MEMORY(study->error);
    for (size_t i = 0; i < workload->reached; i++)
        x[i] = rates[i] / rate_of_unit(&problem, i);
    struct rj_orthant_search search = {log_unavailability, &problem, workload->reached,
                                       tolerance / 100};
    rejuv_status status = rj_minimize_orthant(&search, x, value, study->error);
    if (!status) {
        *value = exp(*value);
        set_rates(&problem, x);
    }
    free(x);
    return status;
}
