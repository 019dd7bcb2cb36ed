/*
 * Conditions on the failure time of each given component in turn. With G the hazard that it gains
 * up to the time asked, and U(g) the result if it fails on having gained g,
 *
 *   result = e^-G U(never) + integral from 0 to G of e^-g U(g) dg.
 *
 * U has a kink where a law changes or another given component fails, so panels end there. Next to
 * such a time it can move as fast as the chains do, so panels start narrow and widen from there.
 * Unless the law is exponential, time may go as a root of g at first, which g = x^4 smooths out.
 */
#include "analysis/factors.h"

#include "base/logs.h"
#include "quad/integrator.h"

#include <float.h>

enum {
    /* A Gauss-Kronrod rule has a node 1/1000 of the way in, so it sees e^-x on such a panel. */
    WIDEST_IN_STEPS = 256,
    WIDENING = 64,
    SMOOTHING_POWER = 4,

    LEAST_POINTS = 31,      /* on one panel: those of the rule */
    MOST_POINTS = 2000,     /* the same */
    POINTS_PER_REPORT = 256 /* of progress */
};

/* What the integrals over all the given components share. */
struct conditioning {
    struct rj_factors *factors;
    const struct rj_query *query;
    struct rj_scenario scenario;
    size_t points; /* evaluated so far */
};

/* The integral over one of them. */
struct integration {
    struct conditioning *conditioning;
    size_t level;
    const struct rj_unit *unit;
    rejuv_integral integral;
    struct rj_estimate sum;
    rejuv_status status;

    double from, to;                 /* the times of the panel */
    double power;                    /* g = x^power on it */
    double worst_error, worst_share; /* of U on it: absolute, and relative */
};

static double share_spent(const struct conditioning *conditioning)
{
    return (double)conditioning->points * (double)conditioning->factors->size /
           (double)conditioning->query->evaluator->options->budget;
}

/* The time on the panel at which the unit has gained so much hazard. */
static double time_of(const struct integration *integration, double gain)
{
    const struct rj_phase *phase = rj_unit_phase_until(integration->unit, integration->to);
    double age = rj_age_at(phase->law, integration->unit->hazard + gain);
    return rj_min(rj_max(phase->start + (age - phase->age) / phase->pace, integration->from),
                  integration->to);
}

/* The result, given all the failure times. */
static rejuv_status sum_tosses(struct conditioning *conditioning, struct rj_estimate *sum)
{
    const struct rj_query *query = conditioning->query;
    const struct rj_given *given = &conditioning->factors->part->factorisation->given;
    *sum = (struct rj_estimate){0, 0};
    for (unsigned fired = 0; fired < 1U << given->toss_count; fired++) {
        double chance = 1;
        for (size_t i = 0; i < given->toss_count; i++)
            chance *= fired >> i & 1 ? given->tosses[i].chance : 1 - given->tosses[i].chance;
        if (++conditioning->points % POINTS_PER_REPORT == 0)
            RJ_TRY(rj_progress(query->evaluator->options, rj_min(share_spent(conditioning), 1),
                               query->error));
        struct rj_estimate term;
        conditioning->scenario.fired = fired;
        RJ_TRY(rj_factors_evaluate(conditioning->factors, query, &conditioning->scenario, &term));
        sum->value += chance * term.value;
        sum->error += chance * term.error;
    }
    return REJUV_OK;
}

/* NOLINTBEGIN(misc-no-recursion): once for each given component */
static rejuv_status condition(struct conditioning *conditioning, size_t level,
                              struct rj_estimate *result);

static int integrand(void *user, size_t count, const double *points, double *values)
{
    struct integration *integration = user;
    for (size_t i = 0; i < count; i++) {
        struct rj_estimate given;
        double slope = pow(points[i], integration->power - 1);
        double gain = slope * points[i];
        integration->conditioning->scenario.failures[integration->level] =
            time_of(integration, gain);
        integration->status = condition(integration->conditioning, integration->level + 1, &given);
        if (integration->status)
            return 1;
        values[i] = integration->power * slope * exp(-gain) * given.value;
        integration->worst_error = rj_max(integration->worst_error, given.error);
        if (given.error > 0)
            integration->worst_share = rj_max(integration->worst_share, given.error / given.value);
    }
    return 0;
}

static rejuv_status add_panel(struct integration *integration, double from, double to)
{
    const struct rj_query *query = integration->conditioning->query;
    rejuv_integral *integral = &integration->integral;
    double lower = rj_unit_active_gain(integration->unit, from);
    double upper = rj_unit_active_gain(integration->unit, to);
    if (isnan(lower) || isnan(upper))
        return RJ_FAIL_LAW(query->error, rj_unit_calls_back(integration->unit));
    integral->absolute = integral->relative * integration->sum.value / 8;
    double mass = upper > lower ? exp(-lower) * -expm1(lower - upper) : 0;
    if (mass <= integral->absolute / 8 || share_spent(integration->conditioning) > 1) {
        integration->sum.value += mass / 2;
        integration->sum.error += mass / 2;
        return REJUV_OK;
    }
    bool is_exponential = rj_unit_phase_until(integration->unit, to)->law->erlang.phases == 1;
    integration->power = is_exponential ? 1 : SMOOTHING_POWER;
    integral->lower[0] = pow(lower, 1 / integration->power);
    integral->upper[0] = pow(rj_min(upper, lower - log(DBL_MIN)), 1 / integration->power);
    integration->from = from;
    integration->to = to;
    integration->worst_error = integration->worst_share = 0;
    if (rejuv_integrator_run(&rj_gauss_kronrod, integral, NULL) == REJUV_ERROR_MEMORY)
        return RJ_FAIL_MEMORY(query->error);
    integration->sum.value += integral->value;
    integration->sum.error += integral->error + fmin(integration->worst_error * mass,
                                                     integration->worst_share * integral->value);
    return integration->status;
}

static rejuv_status add_panels(struct integration *integration, double from, double to)
{
    double width = WIDEST_IN_STEPS / integration->conditioning->factors->fastest;
    while (to - from > 2 * width) {
        RJ_TRY(add_panel(integration, from, from + width));
        RJ_TRY(add_panel(integration, to - width, to));
        from += width;
        to -= width;
        width *= WIDENING;
    }
    return add_panel(integration, from, to);
}

/* The first kink after `from`, or else the time that is asked. */
static double next_kink(const struct integration *integration, double from)
{
    const struct conditioning *conditioning = integration->conditioning;
    const rj_time_list *times = &conditioning->factors->times;
    double next = conditioning->query->time;
    for (size_t i = 0; i < times->count + integration->level; i++) {
        double kink =
            i < times->count ? times->at[i] : conditioning->scenario.failures[i - times->count];
        next = kink > from && kink < next ? kink : next;
    }
    return next;
}

static rejuv_status integrate(struct integration *integration)
{
    struct conditioning *conditioning = integration->conditioning;
    double time = conditioning->query->time;
    conditioning->scenario.failures[integration->level] = INFINITY;
    RJ_TRY(condition(conditioning, integration->level + 1, &integration->sum));
    if (integration->unit->failed)
        return REJUV_OK;
    double survival = exp(-rj_unit_active_gain(integration->unit, time));
    integration->sum.value *= survival;
    integration->sum.error *= survival;
    for (double from = integration->unit->first.start; from < time;) {
        double to = next_kink(integration, from);
        RJ_TRY(add_panels(integration, from, to));
        from = to;
    }
    return REJUV_OK;
}

/* The result, given the failures before `level`. */
static rejuv_status condition(struct conditioning *conditioning, size_t level,
                              struct rj_estimate *result)
{
    const struct rj_query *query = conditioning->query;
    const struct rj_given *given = &conditioning->factors->part->factorisation->given;
    if (level == given->count)
        return sum_tosses(conditioning, result);
    struct integration integration = {
        .conditioning = conditioning,
        .level = level,
        .unit = &query->evaluator->units[given->units[level]],
        .integral = {.integrand = integrand,
                     .user = &integration,
                     .dimension = 1,
                     .relative = query->tolerance / (double)(4 << 2 * level),
                     .budget = MOST_POINTS},
    };
    rejuv_status status = integrate(&integration);
    rj_integral_clear(&integration.integral);
    *result = (struct rj_estimate){rj_min(integration.sum.value, 1), integration.sum.error};
    return status;
}
/* NOLINTEND(misc-no-recursion) */

double rj_factors_integral_size(const struct rj_factors *factors)
{
    const struct rj_given *given = &factors->part->factorisation->given;
    double scenarios = ldexp(pow(LEAST_POINTS, (double)given->count), (int)given->toss_count);
    return given->count ? scenarios * (double)factors->size : 0;
}

rejuv_status rj_factors_integrate(struct rj_factors *factors, const struct rj_query *query,
                                  struct rj_estimate *result)
{
    struct conditioning conditioning = {.factors = factors, .query = query};
    return condition(&conditioning, 0, result);
}
