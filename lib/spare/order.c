/*
 * The chance of one failure order: the nested integral of Carberry, Rahme and Xu (eq. 6 to 11), for
 * any number of spares. It shares no code with the hand-over recursion but the laws.
 *
 * Each failure time runs from the one before it to t. Substituting the unit's own probability for
 * that time removes its density and maps the range to (0, 1); what is left of the integrand is the
 * product of the chances that each unit fails in its range. The last unit needs no axis.
 */
#include "base/logs.h"
#include "quad/integrator.h"
#include "spare/ssp.h"

struct ordering {
    const rejuv_ssp *ssp;
    const size_t *order;
    double time;
    bool law_failed;
};

/* A batch of histories, as far as they are drawn. */
struct histories {
    size_t count;
    double *weights;
    double now[RJ_BATCH];       /* the latest failure */
    double take_over[RJ_BATCH]; /* of the active unit */
};

/* Turns a unit's ages at `now` into the hazard it has by then, and the gain it has left until t. */
static void find_range(const struct ordering *ordering, const struct histories *histories,
                       const rejuv_dist *law, const double *ages, double *hazards, double *gains)
{
    double spans[RJ_BATCH] = {0};
    for (size_t i = 0; i < histories->count; i++)
        spans[i] = rj_max(0, ordering->time - histories->now[i]);
    law->law->log_cumulative_hazard(law, histories->count, ages, hazards);
    law->kernels->exp(histories->count, hazards, hazards);
    rj_dist_hazard_gain(law, histories->count, ages, spans, gains);
}

static void active_ages(const struct rj_unit *unit, const struct histories *histories, double *ages)
{
    const rejuv_dist *law = unit->first.law;
    if (unit->standby) {
        double log_hazards[RJ_BATCH];
        unit->standby->law->log_cumulative_hazard(unit->standby, histories->count,
                                                  histories->take_over, log_hazards);
        law->law->age(law, histories->count, log_hazards, ages);
    }
    for (size_t i = 0; i < histories->count; i++)
        ages[i] = rj_min(RJ_OLDEST, ages[i]) + (histories->now[i] - histories->take_over[i]);
}

/* Adds one unit's failure. `axis` holds its coordinates, `stride` apart; NULL for the last. */
static void add_failure(const struct ordering *ordering, struct histories *histories,
                        const struct rj_unit *unit, bool active, const double *axis, size_t stride)
{
    size_t count = histories->count;
    const rejuv_dist *law = active ? unit->first.law : unit->standby;
    double ages[RJ_BATCH] = {0};
    double hazards[RJ_BATCH];
    double gains[RJ_BATCH];
    if (active)
        active_ages(unit, histories, ages);
    find_range(ordering, histories, law, active ? ages : histories->now, hazards, gains);

    for (size_t i = 0; i < count; i++) {
        double chance = -expm1(-gains[i]);
        histories->weights[i] *= exp(-hazards[i]) * chance;
        if (!axis)
            continue;
        /* p = x^3 (10 - 15 x + 6 x^2) flattens both ends, where the integrand is singular. */
        double x = axis[i * stride];
        histories->weights[i] *= 30 * x * x * (1 - x) * (1 - x);
        hazards[i] -= log1p(-rj_min(1, x * x * x * (10 - x * (15 - 6 * x))) * chance);
    }
    if (!axis)
        return;
    law->kernels->log(count, hazards, hazards);
    law->law->age(law, count, hazards, gains);
    for (size_t i = 0; i < count; i++) {
        double failure = active ? histories->now[i] + (gains[i] - ages[i]) : gains[i];
        histories->now[i] = rj_min(ordering->time, rj_max(histories->now[i], failure));
        if (active)
            histories->take_over[i] = histories->now[i];
    }
}

/* A unit is active when it fails if every unit ahead of it in the gate has failed before it. */
static bool fails_active(const size_t *order, size_t position)
{
    size_t ahead = 0;
    for (size_t i = 0; i < position; i++)
        ahead += order[i] < order[position];
    return ahead == order[position];
}

static int integrand(void *user, size_t count, const double *points, double *values)
{
    struct ordering *ordering = user;
    size_t axes = ordering->ssp->count - 1;
    for (size_t done = 0; done < count; done += RJ_BATCH) {
        struct histories histories = {.count = count - done < RJ_BATCH ? count - done : RJ_BATCH,
                                      .weights = values + done};
        for (size_t i = 0; i < histories.count; i++)
            histories.weights[i] = 1;
        for (size_t position = 0; position <= axes; position++)
            add_failure(ordering, &histories, &ordering->ssp->units[ordering->order[position]],
                        fails_active(ordering->order, position),
                        position < axes ? points + done * axes + position : NULL, axes);
    }
    for (size_t i = 0; i < count; i++)
        ordering->law_failed |= isnan(values[i]);
    return ordering->law_failed;
}

/* Checks the order. It is impossible if a cold spare would have to fail while waiting. */
static rejuv_status check_order(const rejuv_ssp *ssp, const size_t *order, bool *possible,
                                rejuv_error **error)
{
    if (ssp->count - 1 > REJUV_MAX_DIMENSION)
        return RJ_FAIL(error, REJUV_ERROR_LIMIT, "orders are computed for up to %d spares, not %zu",
                       REJUV_MAX_DIMENSION, ssp->count - 1);
    bool listed[REJUV_MAX_DIMENSION + 1] = {false};
    *possible = true;
    for (size_t i = 0; i < ssp->count; i++) {
        if (order[i] >= ssp->count || listed[order[i]])
            return RJ_FAIL(error, REJUV_ERROR_ARGUMENT,
                           "order[%zu] is %zu, but each of 0 to %zu must come once", i, order[i],
                           ssp->count - 1);
        listed[order[i]] = true;
        *possible &= ssp->units[order[i]].standby || fails_active(order, i);
    }
    return REJUV_OK;
}

rejuv_status rejuv_ssp_order_probability(const rejuv_ssp *ssp, const rejuv_options *options,
                                         size_t count, const size_t *order, double time,
                                         double *value, double *absolute_error, rejuv_error **error)
{
    RJ_REQUIRE(ssp);
    RJ_REQUIRE(order);
    RJ_REQUIRE(value);
    RJ_TRY(rj_check_not_negative(time, "time", error));
    if (count != ssp->count)
        return RJ_FAIL(error, REJUV_ERROR_ARGUMENT, "the gate has %zu units, not %zu", ssp->count,
                       count);
    bool possible;
    RJ_TRY(check_order(ssp, order, &possible, error));
    if (!possible || ssp->count == 1)
        return rejuv_ssp_unreliability(ssp, options, possible ? time : 0, value, absolute_error,
                                       error);

    options = rj_options(options);
    struct ordering ordering = {ssp, order, time, false};
    rejuv_integral integral = {.integrand = integrand,
                               .user = &ordering,
                               .dimension = ssp->count - 1,
                               .relative = options->tolerance,
                               .budget = options->budget};
    for (size_t axis = 0; axis < integral.dimension; axis++)
        integral.upper[axis] = 1;
    rejuv_status status = rejuv_integrator_run(
        options->integrator ? options->integrator : &rj_cubature, &integral, error);
    rj_estimate_give((struct rj_estimate){integral.value, integral.error}, value, absolute_error);
    rj_integral_clear(&integral);
    struct rj_chain chain = {ssp->count, ssp->order};
    return ordering.law_failed ? RJ_FAIL_LAW(error, rj_chain_calls_back(&chain)) : status;
}
