/*
 * Competing risks. A time a after a unit was seen at s, it has gathered
 *
 *     H(a) = G(a) + sum over its resources of  F(s + a - t) - F(s - t),
 *
 * where G is what its own law gains, and F the cumulative hazard of a forecast that counts from t,
 * and is 0 before.
 */
#include "sched/prospect.h"

#include "base/logs.h"
#include "sched/gauge.h"

#include <float.h>
#include <stdlib.h>

struct rj_threat {
    struct rj_exhaustion exhaustion;
    size_t metric;
    double lead;  /* s - t */
    double spent; /* F(s - t) */
};

/* dist->extra. It borrows from the prospect and the scheduler. */
struct risks {
    struct rj_unit own; /* gives G; its law is NULL if that is 0 */
    size_t count;
    const struct rj_threat *threats;
};

/* F, and the hazard, a time after the forecast was made. */
static double threat_after(const struct rj_threat *threat, double time, double *rate)
{
    double slope;
    *rate = 0;
    if (!(time > 0))
        return 0;
    double sum = exp(rj_passage_log_hazard(&threat->exhaustion.passage, log(time), &slope));
    *rate = sum * slope / time;
    return sum;
}

static double sum_at(const struct risks *risks, double age)
{
    const struct rj_unit *own = &risks->own;
    double sum = own->first.law ? rj_unit_active_gain(own, own->first.start + age) : 0;
    double rate;
    for (const struct rj_threat *at = risks->threats; at < risks->threats + risks->count; at++)
        sum += rj_max(threat_after(at, at->lead + age, &rate) - at->spent, 0);
    return sum;
}

static double rate_at(const struct risks *risks, double age)
{
    double sum = 0;
    double rate;
    if (risks->own.first.law) {
        double time = risks->own.first.start + age;
        const struct rj_phase *phase = rj_unit_phase_until(&risks->own, time);
        double own_age = rj_max(rj_phase_age(phase, time), DBL_MIN);
        phase->law->law->log_hazard(phase->law, 1, &own_age, &rate);
        sum = phase->pace * exp(rate);
    }
    for (const struct rj_threat *at = risks->threats; at < risks->threats + risks->count; at++) {
        threat_after(at, at->lead + age, &rate);
        sum += rate;
    }
    return sum;
}

static void log_cumulative_hazard(const rejuv_dist *dist, size_t count, const double *ages,
                                  double *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = log(sum_at(dist->extra, ages[i]));
}

static void log_hazard(const rejuv_dist *dist, size_t count, const double *ages, double *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = log(rate_at(dist->extra, ages[i]));
}

static void log_density(const rejuv_dist *dist, size_t count, const double *ages, double *out)
{
    for (size_t i = 0; i < count; i++) {
        double sum = sum_at(dist->extra, ages[i]);
        out[i] = isinf(sum) ? -INFINITY : log(rate_at(dist->extra, ages[i])) - sum;
    }
}

/* When G reaches a sum, had the law never changed. */
static double own_age_at(const struct rj_unit *own, double sum)
{
    double age = (rj_age_at(own->first.law, own->hazard + sum) - own->first.age) / own->first.pace;
    return age > 0 ? age : INFINITY;
}

/* The sum gets there no later than any of its terms. */
static double age_at(const rejuv_dist *dist, double log_sum)
{
    const struct risks *risks = dist->extra;
    double first = INFINITY;
    if (!isfinite(log_sum))
        return exp(log_sum);
    for (const struct rj_threat *at = risks->threats; at < risks->threats + risks->count; at++) {
        double time = rj_passage_time(&at->exhaustion.passage, log(exp(log_sum) + at->spent));
        first = rj_min(first, rj_max(time - at->lead, 0));
    }
    if (!risks->own.first.law && risks->count == 1)
        return first;
    if (risks->own.first.law)
        first = rj_min(first, own_age_at(&risks->own, exp(log_sum)));
    return rj_dist_search_age(dist, log_sum, isfinite(first) ? first : 1);
}

static void age(const rejuv_dist *dist, size_t count, const double *log_hazards, double *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = age_at(dist, log_hazards[i]);
}

static double hazard_at_zero(const rejuv_dist *dist)
{
    return rate_at(dist->extra, DBL_MIN);
}

static rejuv_status prepare(rejuv_dist *dist, rejuv_error **error)
{
    dist->extra = rj_array_new(1, sizeof(struct risks));
    return dist->extra ? REJUV_OK : RJ_FAIL_MEMORY(error);
}

static const struct rj_law competing_risks = {
    .name = "forecast",
    .prepare = prepare,
    .log_density = log_density,
    .log_hazard = log_hazard,
    .log_cumulative_hazard = log_cumulative_hazard,
    .age = age,
    .hazard_at_zero = hazard_at_zero,
};

static rejuv_status add_law(struct rj_prospect *prospect, struct risks risks,
                            const rejuv_dist **law, rejuv_error **error)
{
    if (!RJ_RESERVE(prospect->laws, prospect->laws.count + 1))
        return RJ_FAIL_MEMORY(error);
    rejuv_dist **made = &prospect->laws.at[prospect->laws.count];
    RJ_TRY(rj_dist_new(&competing_risks, 0, NULL, made, error));
    prospect->laws.count++;
    *(struct risks *)(*made)->extra = risks;
    (*made)->calls_back = rj_unit_calls_back(&risks.own);
    *law = *made;
    return REJUV_OK;
}

/* One that follows a single law from time 0, with the hazard with which `unit` was seen. */
static struct rj_unit going_on(const struct rj_unit *unit, const rejuv_dist *law, double pace)
{
    struct rj_unit own = rj_unit_fresh(law, pace, NULL);
    own.hazard = unit->hazard;
    own.first.age = law ? rj_unit_seen_age(unit, law) : 0;
    return own;
}

/* A spare's resources run out while it waits, too. It takes over at its latest level. */
static rejuv_status join_risks(struct rj_prospect *prospect, const rejuv_scheduler *scheduler,
                               size_t component, struct risks risks, rejuv_error **error)
{
    const struct rj_unit *unit = &scheduler->units[component];
    const struct rj_phase *latest = rj_unit_phase(unit, unit->changes.count);
    const rejuv_dist *own =
        rj_tree_has_lifetime(scheduler->model->tree, component) ? latest->law : NULL;
    bool waits = !scheduler->active[component];
    risks.own = waits || unit->changes.count == 0 ? going_on(unit, own, latest->pace) : *unit;
    const rejuv_dist *law;
    RJ_TRY(add_law(prospect, risks, &law, error));
    const rejuv_dist *standby = waits ? law : NULL;
    if (waits && !(rj_dist_equal(unit->standby, own) && latest->pace == 1)) {
        risks.own = going_on(unit, unit->standby, 1);
        RJ_TRY(add_law(prospect, risks, &standby, error));
    }
    prospect->copy[component] = rj_unit_fresh(law, 1, standby);
    prospect->copy[component].first.start = unit->first.start;
    return REJUV_OK;
}

/* There is room for them. */
static struct risks list_threats(struct rj_prospect *prospect, const rejuv_scheduler *scheduler,
                                 size_t component)
{
    const rj_resource_list *resources = &scheduler->model->tree->components.at[component].resources;
    double seen = scheduler->units[component].first.start;
    struct risks risks = {.threats = &prospect->threats.at[prospect->threats.count]};
    for (size_t i = 0; i < resources->count && !scheduler->units[component].failed; i++) {
        const struct rj_gauge *gauge = &rj_scheduler_gauges(scheduler)[resources->at[i].index];
        struct rj_threat *threat = &prospect->threats.at[prospect->threats.count];
        if (!rj_gauge_foresee(gauge, scheduler->model, seen, &threat->exhaustion))
            continue;
        double rate;
        threat->metric = resources->at[i].metric;
        threat->lead = seen - threat->exhaustion.since;
        threat->spent = threat_after(threat, threat->lead, &rate);
        prospect->threats.count++;
        risks.count++;
    }
    return risks;
}

rejuv_status rj_prospect_open(struct rj_prospect *prospect, const rejuv_scheduler *scheduler,
                              rejuv_error **error)
{
    const rejuv_tree *tree = scheduler->model->tree;
    *prospect = (struct rj_prospect){.units = scheduler->units};
    if (!tree->resource_count)
        return REJUV_OK;
    prospect->units = prospect->copy =
        rj_array_copy(scheduler->units, tree->components.count, sizeof *prospect->copy);
    rejuv_status status = prospect->copy && RJ_RESERVE(prospect->threats, tree->resource_count)
                              ? REJUV_OK
                              : RJ_FAIL_MEMORY(error);
    for (size_t i = 0; i < tree->components.count && !status; i++) {
        struct risks risks = list_threats(prospect, scheduler, i);
        if (risks.count)
            status = join_risks(prospect, scheduler, i, risks, error);
    }
    if (status)
        rj_prospect_close(prospect);
    return status;
}

void rj_prospect_close(struct rj_prospect *prospect)
{
    if (!prospect->copy)
        return;
    for (size_t i = 0; i < prospect->laws.count; i++)
        rejuv_dist_free(prospect->laws.at[i]);
    free(prospect->laws.at);
    free(prospect->threats.at);
    free(prospect->copy);
    *prospect = (struct rj_prospect){0};
}

double rj_prospect_since(const struct rj_prospect *prospect, double time)
{
    double latest = -INFINITY;
    for (size_t i = 0; i < prospect->threats.count; i++)
        if (prospect->threats.at[i].exhaustion.since < time)
            latest = rj_max(latest, prospect->threats.at[i].exhaustion.since);
    return latest;
}

double rj_prospect_reaches(const struct rj_prospect *prospect, double time, double hazard)
{
    double first = INFINITY;
    for (size_t i = 0; i < prospect->threats.count; i++) {
        const struct rj_exhaustion *exhaustion = &prospect->threats.at[i].exhaustion;
        double own = exhaustion->since + rj_passage_time(&exhaustion->passage, log(hazard));
        first = own > time ? rj_min(first, own) : first;
    }
    return first;
}

size_t rj_prospect_worst(const struct rj_prospect *prospect, double time, double least)
{
    size_t worst = RJ_NONE;
    for (size_t i = 0; i < prospect->threats.count; i++) {
        const struct rj_threat *threat = &prospect->threats.at[i];
        double rate;
        double gained =
            threat_after(threat, time - threat->exhaustion.since, &rate) - threat->spent;
        worst = gained >= least ? threat->metric : worst;
        least = rj_max(least, gained);
    }
    return worst;
}
