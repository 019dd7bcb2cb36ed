/*
 * The recursion of stage.c by collocation, in plain arithmetic. Each G_k is held by its values at
 * the Gauss nodes of one mesh. A spare is then a matrix, from the G after it to the G before it,
 * and equal spares share one. The gate's unreliability is the sum of G_1 times the primary's masses
 * at the nodes.
 *
 * The polynomials through those values need not be accurate at every point. What they leave out is
 * orthogonal to polynomials, so the result loses only the product of that and of what they would
 * leave out of the hand-over's density (Chatelin and Lebbar 1981). As few nodes do as for a Gauss
 * rule on the product.
 *
 * The steps: lives.c measures the laws, mesh.c lays the nodes, propagate.c applies the matrices and
 * estimates the error, and refine.c adds nodes. operator.c finds the blocks of a matrix that count,
 * and block.c builds them.
 */
#include "spare/collocation.h"

#include "base/logs.h"
#include "spare/lives.h"
#include "spare/mesh.h"
#include "spare/propagate.h"
#include "spare/refine.h"
#include "spare/wide.h"

#include <float.h>

/* The tuned node counts are for this many digits, which the default tolerance asks for. */
#define TUNED_DIGITS 9.0

/* For each unit, so many negligible chances may be left out within the tolerance. */
#define NEGLECTED_EACH 20.0

/* The roundings of an age, through two laws, for runs that are far shorter than the time asked. */
#define CANCELLATION (512 * DBL_EPSILON)

#define LEAST_VALUE 1e-100     /* far below, what the kernels neglect would count */
#define LEAST_FLAT_VALUE 1e-20 /* below, a flat law rises by more than one element can follow */

/* Charges that more nodes hardly lower come from something that the estimate has no model of. */
#define SLOW_FALL 0.4
#define SLOW_MARGIN 3.0

enum {
    MOST_ROUNDS = 8
};

/* The relative error that is left where the hazard that a spare had is taken from what it has. */
static double cancellation(const struct rj_scheme *scheme)
{
    double sum = 0;
    for (size_t k = 1; k <= scheme->spares; k++) {
        const struct rj_unit *unit = scheme->units[k];
        for (size_t i = 0; i <= unit->changes.count && unit->hazard > 0; i++) {
            const struct rj_phase *phase = rj_unit_phase(unit, i);
            sum +=
                phase->start < scheme->task->time ? phase->age / (phase->pace * scheme->span) : 0;
        }
    }
    return CANCELLATION * sum;
}

static double sum_charges(const struct rj_scheme *scheme)
{
    double sum = 0;
    for (size_t i = 0; i < scheme->count; i++)
        sum += scheme->elements[i].error + scheme->elements[i].inner_error;
    return sum;
}

static double negligible_beside(const struct rj_scheme *scheme, double value)
{
    return scheme->task->tolerance * rj_max(value, LEAST_VALUE) /
           (NEGLECTED_EACH * (double)(scheme->spares + 1));
}

static rejuv_status converge(struct rj_scheme *scheme, struct rj_estimate *result)
{
    const struct rj_collocation_task *task = scheme->task;
    RJ_TRY(rj_mesh_lay(scheme));
    scheme->negligible =
        negligible_beside(scheme, scheme->length > 0 ? scheme->tuning->length.expected
                                                     : scheme->tuning->count.expected);
    double before = INFINITY; /* the charges before the latest refinement */
    for (int round = 0; round < MOST_ROUNDS; round++) {
        struct rj_estimate found;
        RJ_TRY(rj_propagate(scheme, &found));
        double charged = sum_charges(scheme);
        double charges = charged > SLOW_FALL * before ? SLOW_MARGIN * charged : charged;
        double size = fabs(found.value) + charges;
        found.error += size * (cancellation(scheme) + rj_chain_rounding(task->chain, log(size)));
        if (!(size + scheme->neglected > (scheme->flat ? LEAST_FLAT_VALUE : LEAST_VALUE) &&
              size < INFINITY) ||
            task->evaluations > task->budget)
            return REJUV_ERROR_LIMIT;
        *result = (struct rj_estimate){found.value, found.error + charges + scheme->neglected};
        if (result->error <= task->tolerance * found.value)
            return REJUV_OK;
        double allowed = task->tolerance * size - found.error - scheme->neglected;
        if (scheme->neglected > task->tolerance * size / 2) {
            scheme->negligible = rj_min(negligible_beside(scheme, size), scheme->negligible) / 4;
            continue;
        }
        if (allowed < found.error)
            return REJUV_ERROR_LIMIT;
        allowed = rj_min(allowed, charges) * (1 - task->tolerance);
        RJ_TRY(rj_refine(scheme, allowed * (charged / charges), size));
        before = charged;
    }
    return REJUV_ERROR_LIMIT;
}

/* Where failure is very rare, G may fall by more across a wide element than rounding allows. */
static rejuv_status solve(struct rj_scheme *scheme, struct rj_estimate *result)
{
    RJ_TRY(rj_lives_measure(scheme));
    if (scheme->length > 0)
        rj_wide_measure(scheme);
    rejuv_status status = converge(scheme, result);
    if (status != REJUV_ERROR_LIMIT || !scheme->widened)
        return status;
    scheme->sums.widens = false;
    return converge(scheme, result);
}

static rejuv_status solve_units(struct rj_collocation_task *task, size_t count,
                                struct rj_estimate *result)
{
    const struct rj_unit *primary = task->chain->units[0];
    const struct rj_tuning *tuning = task->tuning;
    double spares = (double)(count - 1);
    double digits = rj_max(log10(spares / task->tolerance), 1);
    struct rj_scheme scheme = {
        .task = task,
        .tuning = tuning,
        .kernels = primary->first.law->kernels,
        .units = task->chain->units,
        .spares = count - 1,
        .seen = primary->first.start,
        .span = task->time - primary->first.start,
        .effort = pow(digits / TUNED_DIGITS, tuning->count.digits),
    };
    if (spares > tuning->length.few) {
        scheme.length = log(spares / tuning->length.few);
        scheme.effort *= pow(tuning->length.effort, scheme.length);
    }
    *result = (struct rj_estimate){0, INFINITY};
    rj_arena_reset(task->arena);
    rejuv_status status = solve(&scheme, result);
    return status == REJUV_ERROR_LIMIT ? REJUV_OK : status;
}

static bool is_steady(const struct rj_unit *unit, double time)
{
    return unit->changes.count == 0 || unit->changes.at->start >= time;
}

/*
 * A hot spare ages alike waiting and working. So at the end of a chain, its G is a constant. Takes
 * such spares off the count of units, and returns the product of their G.
 */
static double drop_hot(const struct rj_unit *const *units, double time, size_t *count)
{
    double factor = 1;
    size_t left = *count;
    while (left > 1) {
        const struct rj_unit *last = units[left - 1];
        if (last->first.pace != 1 || !rj_dist_equal(last->standby, last->first.law) ||
            !is_steady(last, time))
            break;
        double chance = -expm1(-rj_unit_standby_gain(last, time));
        do
            factor *= chance;
        while (--left > 1 && is_steady(units[left - 1], time) &&
               rj_units_alike(units[left - 1], last));
    }
    *count = left;
    return factor;
}

rejuv_status rj_collocation_solve(struct rj_collocation_task *task, struct rj_estimate *result)
{
    const struct rj_unit *const *units = task->chain->units;
    size_t count = task->chain->count;
    double factor = drop_hot(units, task->time, &count);
    if (count > 1) {
        RJ_TRY(solve_units(task, count, result));
    } else {
        *result = (struct rj_estimate){-expm1(-rj_unit_active_gain(units[0], task->time)), 0};
        result->error = result->value * rj_chain_rounding(task->chain, log(factor * result->value));
    }
    result->error = factor * result->value > LEAST_VALUE ? factor * result->error : INFINITY;
    result->value *= factor;
    return REJUV_OK;
}
