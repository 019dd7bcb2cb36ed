/*
 * The hand-over recursion, run from the last spare to the first. Let G_k(s) be the chance of the
 * event asked for, given that the units before spare k run out at s. With H its standby and A its
 * active cumulative hazard, a = A', and v = A^-1(H(s)) its age on taking over,
 *
 *     G_k(s) = (1 - e^-H(s)) G_k+1(s)                              it failed while waiting
 *            + integral from s to t of a e^-A at (v + u - s) times G_k+1(u) du   it fails at u
 *            + W_k(A(v + t - s))                                   it is still running at t
 *
 * For the unreliability, W is 0 and G after the last spare is 1. For the survival, W(h) = e^-h and
 * that G is 0. For the density, W is the unit's own density, times the chance that no later spare
 * is left. Where a spare's law changes, t is the time of the change and W is what follows from it.
 *
 * Every term is positive, so tiny values keep their relative accuracy. The sum over failure orders
 * of Carberry, Rahme and Xu (eq. 6 to 12) is this with the integrals spelled out.
 */
#include "spare/stage.h"

#include "base/logs.h"

#include <float.h>

/* Stands for log 0, and unlike minus infinity stays on the kernels' fast path. */
#define LOG_NOTHING (-1e9)

struct rj_run rj_run_of(const struct rj_unit *unit, const struct rj_phase *phase,
                        struct rj_span span, const rj_interpolant *next)
{
    span.pace = phase->pace;
    return (struct rj_run){span, phase->law, log(span.pace * span.width) + unit->hazard, next};
}

void rj_run_density(const struct rj_run *run, const struct rj_nodes *nodes, double *a,
                    double *logits)
{
    double ages[RJ_PRODUCT_BATCH];
    size_t count = nodes->count;
    double log_factor = run->log_factor;
    run->law->kernels->locate(&run->span, count, nodes->shares, nodes->rests, ages, logits);
    run->law->law->log_density(run->law, count, ages, a);
    for (size_t i = 0; i < count; i++)
        a[i] += log_factor + nodes->log_slopes[i];
}

static rejuv_status run_factors(void *run, const struct rj_nodes *nodes, double *a, double *b)
{
    const struct rj_run *self = run;
    rj_run_density(self, nodes, a, b);
    self->law->kernels->piecewise(self->next->at, nodes->count, b, b);
    return REJUV_OK;
}

struct rj_product rj_run_product(struct rj_run *run, const struct rj_segment *segment)
{
    const struct rj_span *span = &run->span;
    double ratio = span->width / segment->shortest;
    double clearance = rj_min(span->age / span->pace, segment->shortest);
    if (segment->margin == 0)
        clearance = rj_min(clearance, rj_min(span->before, span->after));
    return (struct rj_product){.factors = run_factors,
                               .context = run,
                               .depth = ratio > 1e6 ? log(ratio) + RJ_SHARP : 0,
                               .smooth = RJ_CLEAR * segment->steepness * span->width <= clearance,
                               .wide = segment->width > RJ_WIDE * segment->shortest,
                               .peaked = segment->quantity == RJ_DENSITY};
}

/* The unit at the start of a batch of runs to the segment's end. */
struct starts {
    size_t count;
    const double *before, *after;
    double log_gained[RJ_BATCH];
    double gained[RJ_BATCH]; /* the same, only for a unit that was seen with some hazard */
    double ages[RJ_BATCH];
};

/* Told that a batch is never empty, the compiler does not ask for its buffers to be cleared. */
static inline size_t count_of(const struct starts *starts)
{
    if (starts->count == 0)
        __builtin_unreachable();
    return starts->count;
}

static void find_ages(const struct rj_stage *stage, struct starts *starts)
{
    const rejuv_dist *law = stage->phase->law;
    const double *log_hazards = starts->log_gained;
    size_t count = count_of(starts);
    double sums[RJ_BATCH];
    if (stage->unit->hazard > 0) {
        for (size_t i = 0; i < count; i++)
            sums[i] = stage->unit->hazard + starts->gained[i];
        law->kernels->log(count, sums, sums);
        log_hazards = sums;
    }
    law->law->age(law, count, log_hazards, starts->ages);
    for (size_t i = 0; i < count; i++)
        starts->ages[i] = rj_min(RJ_OLDEST, starts->ages[i]);
}

/* Keeps logarithms finite, and NaN as it is. */
static void bound(size_t count, double *logs)
{
    for (size_t i = 0; i < count; i++)
        logs[i] = rj_min(RJ_EXP_RANGE, rj_max(LOG_NOTHING, logs[i]));
}

static void wait_for_take_over(const struct rj_stage *stage, struct starts *starts)
{
    const struct rj_unit *unit = stage->unit;
    size_t count = count_of(starts);
    if (!unit->standby) {
        double age = rj_unit_seen_age(unit, stage->phase->law);
        for (size_t i = 0; i < count; i++) {
            starts->log_gained[i] = LOG_NOTHING;
            starts->gained[i] = 0;
            starts->ages[i] = age;
        }
        return;
    }
    double waits[RJ_BATCH];
    for (size_t i = 0; i < count; i++)
        waits[i] = stage->segment->offset + starts->before[i];
    if (unit->hazard == 0) {
        for (size_t i = 0; i < count; i++)
            starts->ages[i] = unit->standby_age + waits[i];
        unit->standby->law->log_cumulative_hazard(unit->standby, count, starts->ages,
                                                  starts->log_gained);
    } else {
        for (size_t i = 0; i < count; i++)
            starts->ages[i] = unit->standby_age;
        rj_dist_hazard_gain(unit->standby, count, starts->ages, waits, starts->gained);
        unit->standby->kernels->log(count, starts->gained, starts->log_gained);
    }
    bound(count, starts->log_gained);

    /* A pace gives the age without an inverse, and also where H is too level to tell it. */
    if (isnan(rj_dist_pace_to(stage->phase->law, unit->standby)))
        find_ages(stage, starts);
    else
        rj_unit_take_over(unit, stage->phase, count, waits, starts->ages, NULL);
}

/* The log of the hazard gained by the end of each run, waiting included. */
static void gain_by_end(const struct rj_stage *stage, const struct starts *starts, double *out)
{
    const rejuv_dist *law = stage->phase->law;
    size_t count = count_of(starts);
    bool fresh = stage->unit->hazard == 0;
    double spans[RJ_BATCH];
    for (size_t i = 0; i < count; i++)
        spans[i] = stage->phase->pace * starts->after[i] + (fresh ? starts->ages[i] : 0);
    if (fresh) {
        law->law->log_cumulative_hazard(law, count, spans, out);
        for (size_t i = 0; i < count; i++)
            out[i] = rj_max(starts->log_gained[i], out[i]);
        bound(count, out);
        return;
    }
    rj_dist_hazard_gain(law, count, starts->ages, spans, out);
    for (size_t i = 0; i < count; i++)
        out[i] += starts->gained[i];
    law->kernels->log(count, out, out);
    bound(count, out);
}

/* log W at the end of each run. */
static void still_running(const struct rj_stage *stage, const struct starts *starts, double *out)
{
    const rejuv_dist *law = stage->phase->law;
    size_t count = count_of(starts);
    if (stage->later) {
        gain_by_end(stage, starts, out);
        law->kernels->piecewise(stage->later->at, count, out, out);
    } else if (stage->segment->quantity == RJ_SURVIVAL) {
        gain_by_end(stage, starts, out);
        law->kernels->exp(count, out, out);
        for (size_t i = 0; i < count; i++)
            out[i] = -out[i];
    } else if (stage->segment->quantity == RJ_DENSITY) {
        double ends[RJ_BATCH];
        for (size_t i = 0; i < count; i++)
            ends[i] = rj_max(DBL_MIN, starts->ages[i] + stage->phase->pace * starts->after[i]);
        law->law->log_density(law, count, ends, out);
        for (size_t i = 0; i < count; i++)
            out[i] += stage->unit->hazard + log(stage->phase->pace) + stage->log_rest_failed;
    } else {
        for (size_t i = 0; i < count; i++)
            out[i] = LOG_NOTHING;
    }
    bound(count, out);
}

static bool has_nan(size_t count, const double *values)
{
    bool found = false;
    for (size_t i = 0; i < count; i++)
        found |= isnan(values[i]);
    return found;
}

/* For the last spare the integral is in closed form. `failed_waiting` tells G from W. */
static void add_last_failures(const struct rj_stage *stage, const struct starts *starts,
                              bool failed_waiting, double *log_values)
{
    const rejuv_dist *law = stage->phase->law;
    size_t count = count_of(starts);
    double failed[RJ_BATCH];
    if (failed_waiting) {
        gain_by_end(stage, starts, failed);
        law->kernels->log_failed(count, failed, failed);
    } else {
        double spans[RJ_BATCH];
        for (size_t i = 0; i < count; i++)
            spans[i] = stage->phase->pace * starts->after[i];
        rj_dist_hazard_gain(law, count, starts->ages, spans, failed);
        law->kernels->log(count, failed, failed);
        law->kernels->log_failed(count, failed, failed);
        for (size_t i = 0; i < count; i++)
            failed[i] -= starts->gained[i];
        bound(count, failed);
    }
    if (stage->later)
        law->kernels->log_add(count, failed, log_values, failed);
    for (size_t i = 0; i < count; i++)
        log_values[i] = failed[i];
}

static rejuv_status add_failures(const struct rj_stage *stage, const struct rj_stage_demand *demand,
                                 const struct starts *starts, const double *log_guesses,
                                 double *log_values, double *log_errors)
{
    const struct rj_segment *segment = stage->segment;
    const struct rj_kernels *kernels = stage->phase->law->kernels;
    size_t count = count_of(starts);
    double log_tolerance = log(demand->tolerance);
    double integrals[RJ_BATCH];
    double log_scales[RJ_BATCH];
    for (size_t i = 0; i < count; i++) {
        struct rj_span span = {segment->margin + starts->before[i], starts->after[i],
                               segment->margin, starts->ages[i], 0};
        struct rj_run run = rj_run_of(stage->unit, stage->phase, span, stage->next);
        struct rj_product product = rj_run_product(&run, segment);
        product.tolerance = demand->tolerance;
        product.log_tolerance = log_tolerance;
        product.log_floor = rj_max(demand->log_floors[i], log_values[i] + log_tolerance);
        product.log_guess = log_guesses[i];
        product.checked_later = !demand->thorough && !product.wide;
        struct rj_scaled_sum sum = {LOG_NOTHING, 0, 0};
        if (starts->log_gained[i] < RJ_LOG_FATAL)
            RJ_TRY(rj_product_integrate(&product, segment->effort, segment->search, &sum));
        log_scales[i] = sum.log_scale;
        integrals[i] = sum.value + DBL_MIN;
        log_errors[i] = sum.error + DBL_MIN;
    }
    kernels->log(count, integrals, integrals);
    kernels->log(count, log_errors, log_errors);
    for (size_t i = 0; i < count; i++) {
        integrals[i] += log_scales[i];
        log_errors[i] += log_scales[i];
    }
    kernels->log_add(count, integrals, log_values, log_values);
    return REJUV_OK;
}

static rejuv_status run_on(const struct rj_stage *stage, const struct rj_stage_demand *demand,
                           const struct starts *starts, bool failed_waiting, double *log_values,
                           double *log_errors)
{
    const struct rj_kernels *kernels = stage->phase->law->kernels;
    size_t count = count_of(starts);
    still_running(stage, starts, log_values);
    if (has_nan(count, starts->ages) || has_nan(count, log_values))
        return REJUV_ERROR_CALLBACK;
    if (!stage->next) {
        if (stage->segment->quantity == RJ_UNRELIABILITY)
            add_last_failures(stage, starts, failed_waiting, log_values);
        for (size_t i = 0; i < count; i++)
            log_errors[i] = LOG_NOTHING;
        return has_nan(count, log_values) ? REJUV_ERROR_CALLBACK : REJUV_OK;
    }
    double next[RJ_BATCH];
    double margin = stage->segment->margin;
    for (size_t i = 0; i < count; i++)
        next[i] =
            rj_min((margin + starts->before[i]) / (margin + starts->after[i]), DBL_MAX) + DBL_MIN;
    kernels->log(count, next, next);
    kernels->piecewise(stage->next->at, count, next, next);
    if (failed_waiting && stage->unit->standby) {
        double skipped[RJ_BATCH];
        kernels->log_failed(count, starts->log_gained, skipped);
        for (size_t i = 0; i < count; i++)
            skipped[i] += next[i];
        kernels->log_add(count, skipped, log_values, log_values);
    }
    return add_failures(stage, demand, starts, next, log_values, log_errors);
}

rejuv_status rj_stage_take_over(const struct rj_stage *stage, const struct rj_stage_demand *demand,
                                size_t count, const double *before, const double *after,
                                double *log_values, double *log_errors)
{
    struct starts starts;
    starts.count = count;
    starts.before = before;
    starts.after = after;
    wait_for_take_over(stage, &starts);
    return run_on(stage, demand, &starts, true, log_values, log_errors);
}

rejuv_status rj_stage_carry_on(const struct rj_stage *stage, const struct rj_stage_demand *demand,
                               size_t count, const double *log_gained, double *log_values,
                               double *log_errors)
{
    double before[RJ_BATCH] = {0};
    double after[RJ_BATCH] = {0};
    struct starts starts = {.count = count, .before = before, .after = after};
    for (size_t i = 0; i < count; i++) {
        after[i] = stage->segment->width;
        starts.log_gained[i] = log_gained[i];
    }
    stage->phase->law->kernels->exp(count, log_gained, starts.gained);
    find_ages(stage, &starts);
    return run_on(stage, demand, &starts, false, log_values, log_errors);
}
