/*
 * When the system's cumulative hazard, -log R, reaches a given amount. What it has gained since the
 * epoch is close to a power of the time since then, so on logarithmic axes the root takes a few
 * steps. The early ones are evaluated roughly, and the last is taken along the secant unevaluated.
 */
#include "base/logs.h"
#include "base/root.h"
#include "sched/scheduler.h"

#include <float.h>

#define LOG_LONGEST 690.0
#define ROUGHEST 1e-2

rejuv_status rj_risk_open(struct rj_risk *risk, const rejuv_scheduler *scheduler,
                          const struct rj_unit *units, rejuv_error **error)
{
    risk->hint = (struct rj_hint){0, 0};
    risk->quantity = scheduler->model->threshold < 0.5 ? RJ_SURVIVAL : RJ_UNRELIABILITY;
    risk->hopeful = false;
    RJ_TRY(rj_evaluator_open(&risk->evaluator, scheduler->model->analysis, &scheduler->options,
                             units, error));
    risk->evaluator.chance = 1 - scheduler->model->threshold;
    return REJUV_OK;
}

static struct rj_estimate as_hazard(const struct rj_risk *risk, struct rj_estimate chance)
{
    bool survival = risk->quantity == RJ_SURVIVAL;
    if (risk->evaluator.estimated) {
        double end = chance.value + (survival == risk->hopeful ? chance.error : -chance.error);
        chance = (struct rj_estimate){rj_max(0, rj_min(end, 1)), 0};
    }
    double hazard = survival ? -log(chance.value) : -log1p(-chance.value);
    return (struct rj_estimate){
        hazard, isinf(hazard) ? 0 : chance.error / (survival ? chance.value : 1 - chance.value)};
}

rejuv_status rj_risk_at(struct rj_risk *risk, double time, double tolerance,
                        struct rj_estimate *hazard, rejuv_error **error)
{
    RJ_TRY(rj_evaluate(&risk->evaluator, risk->quantity, time, tolerance, hazard, error));
    *hazard = as_hazard(risk, *hazard);
    return REJUV_OK;
}

double rj_risk_of_part(const struct rj_risk *risk, size_t part)
{
    size_t slot = risk->evaluator.analysis->subsystems.at[part].slot;
    return rj_min(as_hazard(risk, risk->evaluator.slots[slot]).value, RJ_CERTAIN_FAILURE);
}

struct search {
    struct rj_risk *risk;
    double oldest, epoch;
    double base, wanted;    /* the hazard at the epoch, and at the root */
    double x, value, slope; /* at the latest point */
    struct rj_estimate root;
    rejuv_error **error;
};

/* The relative error of the hazard that would move the root by half of what is allowed. */
static double finest_tolerance(const struct search *search, double span)
{
    double allowed =
        search->risk->evaluator.options->tolerance * (search->epoch - search->oldest + span) / span;
    double gained_share = 1 - search->base / search->wanted;
    return rj_min(0.5 * rj_min(allowed * gained_share * search->slope,
                               search->risk->evaluator.options->tolerance),
                  ROUGHEST);
}

static rejuv_status excess(void *context, double x, double *value)
{
    struct search *search = context;
    double span = exp(x);
    double time = search->epoch + span;
    double finest = rj_max(finest_tolerance(search, span), 1e-13);
    /* This value will be about the square of the last. Unless final, it only has to show its side.
     */
    double last = fabs(search->value);
    double tolerance =
        last < 3e-3 ? finest : rj_max(rj_min(0.03 * last * last + 1e-4, ROUGHEST), finest);
    struct rj_estimate hazard;
    double doubt;
    for (;;) {
        RJ_TRY(rj_risk_at(search->risk, time, tolerance, &hazard, search->error));
        *value = log(rj_max(hazard.value - search->base, 0) / (search->wanted - search->base));
        doubt = hazard.error / fabs(hazard.value - search->base);
        if (tolerance <= finest || fabs(hazard.value - search->wanted) > 4 * hazard.error)
            break;
        tolerance = rj_max(finest, 1e-4 * tolerance); /* too close to tell the side */
    }

    double slope = (*value - search->value) / (x - search->x);
    bool usable = slope > 0 && isfinite(slope) && fabs(*value - search->value) > 8 * doubt;
    double unsure = usable ? rj_min(2 * fabs(slope - search->slope) / slope + fabs(*value), 2) : 2;
    search->slope = usable ? slope : search->slope;
    search->x = x;
    search->value = *value;

    double step = *value / search->slope;
    double rounding = DBL_EPSILON * (time + span * fabs(x));
    search->root =
        (struct rj_estimate){search->epoch + span * exp(-step),
                             span * (doubt / search->slope + fabs(step) * unsure) + rounding};
    double allowed =
        search->risk->evaluator.options->tolerance * (time - search->oldest) + 4 * rounding;
    bool stuck = tolerance <= finest && fabs(*value) <= doubt;
    if (!isfinite(step))
        search->root = (struct rj_estimate){time, span};
    else if ((search->root.error <= allowed && fabs(step) < 1e-6) || stuck)
        *value = 0;
    return REJUV_OK;
}

static rejuv_status find_time(struct rj_risk *risk, double hazard, double oldest, double epoch,
                              struct rj_estimate *time, rejuv_error **error)
{
    struct rj_estimate base;
    RJ_TRY(rj_risk_at(risk, epoch, risk->evaluator.options->tolerance, &base, error));
    *time = (struct rj_estimate){epoch, 0};
    if (base.value >= hazard)
        return REJUV_OK;

    /* Without a hint: redundancy makes the curve start about as the square of time. */
    struct rj_hint hint = risk->hint;
    struct search context = {risk,   oldest, epoch,    base.value,
                             hazard, NAN,    INFINITY, hint.span > 0 ? hint.slope : 2,
                             *time,  error};
    struct rj_root_search search = {
        .function = excess,
        .context = &context,
        .lower = -LOG_LONGEST,
        .upper = LOG_LONGEST,
        .guess = hint.span > 0 ? log(hint.span)
                               : log(rj_evaluator_typical_time(&risk->evaluator)) +
                                     0.25 * log(hazard - base.value),
        .slope = context.slope,
        .width_tolerance = 1e-14,
    };
    struct rj_root root;
    rejuv_status status = rj_root_find(&search, &root);
    *time = context.root;
    if (!status)
        risk->hint = (struct rj_hint){exp(root.x), context.slope};
    if (status != REJUV_ERROR_NO_SOLUTION)
        return status;
    *time = (struct rj_estimate){root.value < 0 ? INFINITY : epoch, 0};
    return REJUV_OK;
}

rejuv_status rj_risk_reaches(struct rj_risk *risk, double hazard, double oldest, double epoch,
                             struct rj_estimate *time, rejuv_error **error)
{
    RJ_TRY(find_time(risk, hazard, oldest, epoch, time, error));
    if (!risk->evaluator.estimated || isinf(time->value))
        return REJUV_OK;

    /* The error of an estimate is how much later the other end of the interval would be. */
    struct rj_estimate other;
    risk->hopeful = true;
    rejuv_status status = find_time(risk, hazard, oldest, epoch, &other, error);
    risk->hopeful = false;
    RJ_TRY(status);
    time->error = rj_max(0, other.value - time->value);
    return rj_risk_at(risk, time->value, ROUGHEST, &other, error);
}
