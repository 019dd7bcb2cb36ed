/* Evaluates a chain: by collocation where that serves, and else by the tables of recursion.c. */
#include "spare/chain.h"

#include "base/logs.h"
#include "spare/collocation.h"
#include "spare/recursion.h"

#include <float.h>
#include <stdlib.h>

/*
 * A run of the tables neglects what is small beside a reference, which must lie below its result.
 * These logarithms keep it that far below a low guess, a rough result, and one that fell short.
 */
#define BELOW_GUESS 0.3
#define BELOW_ROUGH 1.5
#define BELOW_SHORT 2.0
#define LOG_LEAST_REFERENCE (-680.0) /* its products with tolerances are still normal numbers */

/* With many spares the guess is far too low, and a rough run pays for itself at any fine
 * tolerance. */
#define MANY_UNITS 5
#define FINE 1e-4
#define ROUGH_PER_UNIT 0.2

/* Collocation gives the survival as 1 - U, which keeps the tolerance down to about this. */
#define LEAST_SURVIVAL 0.125

#define SHORTEST_TIME 1e-150 /* below, the nodes near the ends underflow */

struct rj_workspace *rj_workspace_new(const rejuv_options *options)
{
    /* Not zeroed: most of it is buffers, and clearing them would show in a small gate's time. */
    struct rj_workspace *workspace = malloc(sizeof *workspace);
    if (!workspace)
        return NULL;
    workspace->options = rj_options(options);
    workspace->out_of_budget = false;
    workspace->arena = (struct rj_arena){0};
    workspace->effort.integrator = workspace->options->integrator;
    workspace->effort.budget = workspace->options->budget;
    workspace->effort.failure = NULL;
    for (size_t i = 0; i < RJ_GRIDS; i++)
        workspace->effort.grids[i].ready = false;
    workspace->effort.rules[0].count = workspace->effort.rules[1].count = 0;
    workspace->outer.integral = workspace->inner.integral = (rejuv_integral){0};
    workspace->take_over[0] = workspace->take_over[1] = (rj_interpolant){0};
    workspace->segments = (struct rj_segments){0};
    workspace->carry_on.at = NULL;
    workspace->carry_on.count = workspace->carry_on.capacity = 0;
    return workspace;
}

void rj_workspace_free(struct rj_workspace *workspace)
{
    if (!workspace)
        return;
    rj_integral_clear(&workspace->outer.integral);
    rj_integral_clear(&workspace->inner.integral);
    free(workspace->take_over[0].at);
    free(workspace->take_over[1].at);
    for (size_t i = 0; i < workspace->carry_on.count; i++)
        free(workspace->carry_on.at[i].at);
    free(workspace->carry_on.at);
    rj_segments_clear(&workspace->segments);
    rj_arena_clear(&workspace->arena);
    free(workspace);
}

rejuv_status rj_workspace_check(const struct rj_workspace *workspace, struct rj_estimate estimate,
                                const char *what, rejuv_error **error)
{
    rejuv_status status = rj_check_estimate(estimate, workspace->options->tolerance, what, error);
    if (status && workspace->out_of_budget)
        rj_error_prefix(error,
                        "the budget of %zu evaluations is spent: ", workspace->effort.budget);
    return status;
}

/* Logarithms carry rounding in proportion to their size, and so does a hazard survived. */
double rj_chain_rounding(const struct rj_chain *chain, double log_value)
{
    double size = rj_min(fabs(log_value), 1000);
    double sum = 0;
    for (size_t i = 0; i < chain->count; i++)
        sum += 16 + size + chain->units[i]->hazard;
    return 4 * DBL_EPSILON * sum;
}

static double typical_life(const rejuv_dist *law, double hazard)
{
    double age = rj_age_at(law, hazard);
    return rj_max(rj_age_at(law, hazard + M_LN2) - age, age * DBL_EPSILON);
}

double rj_unit_typical_life(const struct rj_unit *unit)
{
    const struct rj_phase *phase = rj_unit_phase(unit, unit->changes.count);
    double life = typical_life(phase->law, unit->hazard + phase->gained) / phase->pace;
    if (unit->changes.count == 0)
        return life;
    return rj_min(typical_life(unit->first.law, unit->hazard) / unit->first.pace, life);
}

static double shortest_life(const struct rj_chain *chain)
{
    double shortest = INFINITY;
    for (size_t i = 0; i < chain->count; i++) {
        const struct rj_unit *unit = chain->units[i];
        shortest = rj_min(rj_unit_typical_life(unit), shortest);
        if (i > 0 && unit->standby)
            shortest = rj_min(typical_life(unit->standby, unit->hazard), shortest);
    }
    return shortest;
}

/* A low guess at the result: the chance that every unit fails within an equal share of the time. */
static double log_low_guess(const struct rj_chain *chain, enum rj_quantity quantity, double time)
{
    if (quantity != RJ_UNRELIABILITY)
        return rj_log_primary_alone(chain, quantity, time);
    double seen = chain->units[0]->first.start;
    double sum = 0;
    for (size_t i = 0; i < chain->count; i++)
        sum += log(-expm1(
            -rj_unit_active_gain(chain->units[i], seen + (time - seen) / (double)chain->count)));
    return sum;
}

static rejuv_status run_passes(struct rj_recursion *recursion, double tolerance,
                               struct rj_estimate *result)
{
    double log_guess =
        log_low_guess(recursion->chain, recursion->segment.quantity, recursion->time);
    recursion->log_reference = rj_max(log_guess - BELOW_GUESS, LOG_LEAST_REFERENCE);
    recursion->segment.shortest = shortest_life(recursion->chain);
    recursion->segment.steepness = rj_chain_steepness(recursion->chain, recursion->time);
    if (!rj_segments_find(&recursion->workspace->segments, recursion->chain, recursion->time))
        return REJUV_ERROR_MEMORY;
    if (recursion->chain->count >= MANY_UNITS && tolerance < FINE) {
        struct rj_estimate rough;
        RJ_TRY(
            rj_recursion_run(recursion, ROUGH_PER_UNIT * (double)recursion->chain->count, &rough));
        recursion->log_reference = rj_max(recursion->log_value - BELOW_ROUGH, LOG_LEAST_REFERENCE);
    }
    RJ_TRY(rj_recursion_run(recursion, tolerance, result));
    if (rj_estimate_is_good(*result, tolerance))
        return REJUV_OK;

    struct rj_estimate again;
    recursion->log_reference = rj_max(recursion->log_value - BELOW_SHORT, LOG_LEAST_REFERENCE);
    recursion->thorough = true;
    RJ_TRY(rj_recursion_run(recursion, tolerance / 2, &again));
    if (again.error < result->error)
        *result = again;
    return REJUV_OK;
}

/* What is known without integrating: the chain outlasts its primary. */
static struct rj_estimate bounds(const struct rj_chain *chain, enum rj_quantity quantity,
                                 double time)
{
    double most = -expm1(-rj_unit_active_gain(chain->units[0], time));
    if (quantity == RJ_DENSITY)
        return (struct rj_estimate){0, most > 0 ? INFINITY : 0};
    return (struct rj_estimate){quantity == RJ_SURVIVAL ? 1 - most / 2 : most / 2, most / 2};
}

/* Leaves a result that misses the tolerance where collocation does not serve. */
static rejuv_status collocate(struct rj_workspace *workspace, const struct rj_chain *chain,
                              enum rj_quantity quantity, double time, double tolerance,
                              struct rj_estimate *result)
{
    *result = (struct rj_estimate){0, INFINITY};
    if (quantity == RJ_DENSITY || workspace->effort.integrator)
        return REJUV_OK;
    struct rj_collocation_task task = {
        .chain = chain,
        .time = time,
        .tolerance = quantity == RJ_SURVIVAL ? LEAST_SURVIVAL * tolerance : tolerance,
        .budget = workspace->effort.budget,
        .tuning = &rj_tuning,
        .arena = &workspace->arena,
    };
    RJ_TRY(rj_collocation_solve(&task, result));
    *result = rj_chain_distrust(*result, task.tolerance);
    if (quantity == RJ_SURVIVAL)
        *result = (struct rj_estimate){1 - result->value, result->error + DBL_EPSILON};
    return REJUV_OK;
}

rejuv_status rj_chain_tabulate(struct rj_workspace *workspace, const struct rj_chain *chain,
                               enum rj_quantity quantity, double time, double tolerance,
                               struct rj_estimate *result)
{
    *result = bounds(chain, quantity, time);
    struct rj_recursion recursion = {.workspace = workspace, .chain = chain, .time = time};
    recursion.segment = (struct rj_segment){
        .quantity = quantity, .effort = &workspace->effort, .search = &workspace->inner};
    workspace->effort.kernels = chain->units[0]->first.law->kernels;
    return run_passes(&recursion, tolerance, result);
}

bool rj_chain_calls_back(const struct rj_chain *chain)
{
    bool found = false;
    for (size_t k = 0; k < chain->count; k++)
        found |= rj_unit_calls_back(chain->units[k]);
    return found;
}

rejuv_status rj_chain_evaluate(struct rj_workspace *workspace, const struct rj_chain *chain,
                               enum rj_quantity quantity, double time, double tolerance,
                               struct rj_estimate *result, rejuv_error **error)
{
    rejuv_status status = REJUV_OK;
    if (chain->count == 0) {
        *result = (struct rj_estimate){quantity == RJ_UNRELIABILITY, 0};
    } else if (chain->count == 1 && time > chain->units[0]->first.start) {
        double log_value = rj_log_primary_alone(chain, quantity, time);
        *result = (struct rj_estimate){exp(log_value),
                                       exp(log_value) * rj_chain_rounding(chain, log_value)};
    } else if (time - chain->units[0]->first.start <= SHORTEST_TIME ||
               rj_chain_rounding(chain, 0) >= 1) { /* a hazard so large leaves no digit */
        *result = bounds(chain, quantity, time);
    } else {
        status = collocate(workspace, chain, quantity, time, tolerance, result);
        if (!status && !rj_estimate_is_good(*result, tolerance))
            status = rj_chain_tabulate(workspace, chain, quantity, time, tolerance, result);
    }
    if (quantity != RJ_DENSITY && !(result->error <= 1) && !isnan(result->value))
        *result = bounds(chain, quantity, time);
    if (quantity != RJ_DENSITY)
        result->value = rj_min(1, result->value);
    workspace->out_of_budget |= status == REJUV_ERROR_TOLERANCE;

    if (workspace->effort.failure) {
        rj_error_forward(error, workspace->effort.failure);
        workspace->effort.failure = NULL;
        return status;
    }
    if (status == REJUV_ERROR_CALLBACK || isnan(result->value))
        return RJ_FAIL_LAW(error, rj_chain_calls_back(chain));
    return status == REJUV_ERROR_MEMORY ? RJ_FAIL_MEMORY(error) : REJUV_OK;
}
