/*
 * Stratified sampling. With k failures in n trials of the open stratum, the unreliability is
 * down + open k / n. All trials weigh the same, so k is binomial, and its interval holds however
 * rare failure is. Loose conditions can make it wide, but never wrong.
 *
 * The grid and n are chosen from pilot trials, which do not count towards k.
 */
#include "analysis/sampling/stratified.h"

#include "analysis/sampling/conditions.h"
#include "analysis/sampling/refute.h"
#include "base/logs.h"
#include "sim/binomial.h"

#include <rejuv/analysis.h>

#include <float.h>
#include <stdlib.h>

#define FINE_ENOUGH 1e-2 /* a relative error for which no finer grid is tried */

/* The relative error of the strata: of gains and their inverses, summed over a diagram. */
#define ROUNDING 1e-8

#define LEAST_GROWTH 3.0 /* of the steps when the cells double; 4 to 8 is usual */

#define MOST_IF_ONE_SIDED 2.0 /* trials, as a multiple of those that the budget buys */

#define SUSPECT_SHARE 0.05 /* where fewer trials fail, spurious cut sets are looked for */

/* A finer grid that leaves more than this of the open stratum has made no difference. */
#define LEAST_SHRINKING 0.999

enum {
    STEP_COST = 100,       /* of a step of a diagram, in evaluations of an integrand */
    LEAST_STEPS = 1 << 14, /* for the first cell, however small the budget */
    FEW_CELLS = 4,         /* so few may be needed before a grid tells any order */
    PILOT_DIVISOR = 32,    /* all pilots together then take a quarter of the trials bought */
    MAIN_STREAM = 0,       /* a pilot's is its number of cells */
};

struct task {
    struct rj_stratified *sample;
    struct rj_sampler *sampler;
    const struct rj_sampling_goal *effort;
    rejuv_error **error;
};

/* The strata on one grid, and what a pilot made of the open one. */
struct design {
    struct rj_strata strata;
    struct rj_region region;
    double share;      /* of its trials, that fail */
    size_t steps;      /* that it took */
    bool is_one_sided; /* all its trials ended alike, so more of them may well tell no more */
    bool is_refuted;   /* spurious cut sets have been looked for */
};

/* Returns the status of the diagram, and sets no error. */
static rejuv_status stratify(struct design *design, const struct task *task,
                             struct rj_resolution resolution, size_t steps_left)
{
    const struct rj_stratified *sample = task->sample;
    struct rj_sampler *sampler = task->sampler;
    struct rj_idd idd = {.budget = steps_left};
    rj_idd_ref late[RJ_SIDES];
    rj_conditions_find(&idd, sampler, sample->to, resolution, late);
    rj_idd_ref early[RJ_SIDES] = {late[RJ_NECESSARY], late[RJ_SUFFICIENT]};
    if (sample->from < sample->to && !idd.status)
        rj_conditions_find(&idd, sampler, sample->from, resolution, early);
    if (design->is_refuted)
        late[RJ_NECESSARY] =
            rj_refute(&idd, sampler, sample->to, late[RJ_NECESSARY], early[RJ_SUFFICIENT]);
    struct rj_region down = rj_region_of(&idd, early[RJ_SUFFICIENT]);
    struct rj_region up = rj_region_of(&idd, rj_idd_unless(&idd, RJ_IDD_TRUE, late[RJ_NECESSARY]));
    design->region =
        rj_region_of(&idd, rj_idd_unless(&idd, late[RJ_NECESSARY], early[RJ_SUFFICIENT]));
    design->strata =
        (struct rj_strata){down.probability, up.probability, design->region.probability};
    rj_region_clear(&down);
    rj_region_clear(&up);
    design->steps = idd.steps;
    rj_idd_clear(&idd);
    return idd.status;
}

/* By Laplace's rule of succession, so that the share is never 0 or 1. */
static rejuv_status run_pilot(struct design *design, const struct task *task, uint64_t stream)
{
    const rejuv_options *options = task->effort->options;
    struct rj_trial_run run = {options, &design->region, stream,
                               rj_sampler_trials(task->sampler, options) / PILOT_DIVISOR,
                               task->sample->from + (task->sample->to - task->sample->from) / 2};
    double failures = 0;
    for (size_t n = 0; n < run.trials && design->strata.open > RJ_UNDERFLOW; n++) {
        double time;
        RJ_TRY(rj_sampler_play(task->sampler, &run, n, &time, task->error));
        failures += isfinite(time);
    }
    design->is_one_sided = failures == 0 || failures == (double)run.trials;
    design->share = (failures + 1) / ((double)run.trials + 2);
    return REJUV_OK;
}

/* By the normal approximation, with the z^2 trials that an interval allows for having missed. */
static double trials_for(const struct design *design, const struct rj_sampling_goal *effort,
                         double error)
{
    const struct rj_strata *strata = &design->strata;
    double share = design->share;
    double reliability = rj_max(strata->up + strata->open * (1 - share), DBL_EPSILON);
    double smaller = rj_min(strata->down + strata->open * share, reliability);
    double ratio = strata->open / (error * rj_max(smaller, effort->floor) + RJ_UNDERFLOW);
    double z = rj_confidence_quantile(REJUV_ESTIMATE_CONFIDENCE);
    return z * z * ratio * (ratio * share * (1 - share) + 1);
}

/* Replaces `design`, if that `fits` in the steps left. */
static rejuv_status try_resolution(struct design *design, const struct task *task,
                                   struct rj_resolution resolution, size_t steps_left, bool *fits)
{
    struct design next = {.is_refuted = design->is_refuted || design->share < SUSPECT_SHARE ||
                                        resolution.detail == RJ_DETAIL_NONE};
    rejuv_status status = stratify(&next, task, resolution, steps_left);
    rj_region_clear(status ? &next.region : &design->region);
    *fits = status != REJUV_ERROR_LIMIT;
    if (!*fits)
        return REJUV_OK;
    if (status)
        return status == REJUV_ERROR_MEMORY
                   ? RJ_FAIL_MEMORY(task->error)
                   : RJ_FAIL_LAW(task->error, rj_script_calls_back(&task->sampler->script));
    *design = next;
    return run_pilot(design, task, resolution.cells);
}

/* Whether twice the cells may fit in the steps left, and cost less than the trials they save. */
static bool is_worth_refining(const struct design *design, const struct task *task,
                              size_t steps_left)
{
    const struct rj_sampling_goal *effort = task->effort;
    double bought = (double)rj_sampler_trials(task->sampler, effort->options);
    double steps = LEAST_GROWTH * (double)design->steps;
    return steps <= (double)steps_left &&
           trials_for(design, effort, rj_min(FINE_ENOUGH, effort->required)) > bought &&
           trials_for(design, effort, effort->desired) / bought >
               steps * STEP_COST / (double)effort->options->budget;
}

/* Starts from one cell, in as much detail as fits, and doubles the cells while that pays. */
static rejuv_status find_design(struct design *design, const struct task *task)
{
    struct rj_resolution resolution = {RJ_DETAIL_FULL, 1};
    size_t bought = task->effort->options->budget / STEP_COST;
    bool fits;
    for (;; resolution.detail++) {
        RJ_TRY(try_resolution(design, task, resolution, bought + LEAST_STEPS, &fits));
        if (resolution.detail == RJ_DETAIL_NONE)
            return REJUV_OK;
        if (fits)
            break;
    }
    size_t spent = design->steps;
    while (fits && resolution.cells < RJ_MOST_CELLS && spent < bought &&
           is_worth_refining(design, task, bought - spent)) {
        double open = design->strata.open;
        resolution.cells *= 2;
        RJ_TRY(try_resolution(design, task, resolution, bought - spent, &fits));
        spent += design->steps;
        if (resolution.cells > FEW_CELLS && design->strata.open > LEAST_SHRINKING * open)
            break;
    }
    return REJUV_OK;
}

static rejuv_status run_trials(const struct design *design, const struct task *task)
{
    struct rj_stratified *sample = task->sample;
    const struct rj_sampling_goal *effort = task->effort;
    double bought = (double)rj_sampler_trials(task->sampler, effort->options);
    double trials = rj_max(rj_min(trials_for(design, effort, effort->desired), bought),
                           trials_for(design, effort, effort->required));
    if (design->is_one_sided)
        trials = rj_min(trials, MOST_IF_ONE_SIDED * bought);
    sample->strata = design->strata;
    if (design->strata.open > RJ_UNDERFLOW)
        sample->trials = (size_t)ceil(rj_min(trials, effort->most_trials));
    struct rj_trial_run run = {effort->options, &design->region, MAIN_STREAM, sample->trials,
                               sample->to};
    if (!RJ_RESERVE(sample->times, run.trials))
        return RJ_FAIL_MEMORY(task->error);
    for (size_t n = 0; n < run.trials; n++) {
        double time;
        RJ_TRY(rj_sampler_play(task->sampler, &run, n, &time, task->error));
        if (isfinite(time))
            sample->times.at[sample->times.count++] = time;
    }
    if (sample->times.count && sample->from < sample->to)
        qsort(sample->times.at, sample->times.count, sizeof(double), rj_compare_doubles);
    return REJUV_OK;
}

rejuv_status rj_stratified_fill(struct rj_stratified *sample, struct rj_sampler *sampler,
                                const struct rj_sampling_goal *effort, rejuv_error **error)
{
    const struct task task = {sample, sampler, effort, error};
    struct design design = {.strata.open = 1, .region.probability = 1, .share = 0.5};
    rejuv_status status = find_design(&design, &task);
    if (!status)
        status = run_trials(&design, &task);
    rj_region_clear(&design.region);
    if (status)
        rj_stratified_clear(sample);
    return status;
}

void rj_stratified_clear(struct rj_stratified *sample)
{
    free(sample->times.at);
}

static size_t failures_by(const struct rj_stratified *sample, double time)
{
    size_t past = 0;
    for (size_t end = sample->times.count; past < end;) {
        size_t middle = past + (end - past) / 2;
        if (sample->times.at[middle] <= time)
            past = middle + 1;
        else
            end = middle;
    }
    return past;
}

static struct rj_estimate between(double sure, double open, struct rj_share_interval share)
{
    double value = sure + open * (share.lower + share.upper) / 2;
    return (struct rj_estimate){value, open * (share.upper - share.lower) / 2 + ROUNDING * value};
}

struct rj_estimate rj_stratified_survival(const struct rj_stratified *sample, double time)
{
    double trials = (double)sample->trials;
    double survivors = trials - (double)failures_by(sample, time);
    return between(sample->strata.up, sample->strata.open,
                   rj_binomial_interval(survivors, trials, REJUV_ESTIMATE_CONFIDENCE));
}

struct rj_estimate rj_stratified_at(const struct rj_stratified *sample, double time)
{
    const struct rj_strata *strata = &sample->strata;
    double trials = (double)sample->trials;
    double failures = (double)failures_by(sample, time);
    struct rj_estimate down =
        between(strata->down, strata->open,
                rj_binomial_interval(failures, trials, REJUV_ESTIMATE_CONFIDENCE));
    if (down.value <= 0.5)
        return down;

    /* Where failure is likely, only the reliability has the digits that matter. */
    struct rj_estimate up = rj_stratified_survival(sample, time);
    double value = 1 - up.value;
    return (struct rj_estimate){value, up.error + fabs(1 - value - up.value)};
}
