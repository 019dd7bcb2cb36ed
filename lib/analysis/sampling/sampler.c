#include "analysis/sampling/sampler.h"

#include "base/logs.h"
#include "base/random.h"
#include "dynamic/observed.h"

#include <stdlib.h>

/* A trial costs about as much as this many evaluations of an integrand for each of its pieces. */
#define PIECE_COST 50.0

enum {
    OVERHEAD_PIECES = 10, /* what a trial costs besides, in pieces */
    LEAST_TRIALS = 100,
    TRIALS_PER_REPORT = 1024,
};

static int compare_steps(const void *left, const void *right)
{
    return rj_compare_doubles(&((const struct rj_step *)left)->time,
                              &((const struct rj_step *)right)->time);
}

static bool write_script(struct rj_sampler *sampler)
{
    const struct rj_subtree *subtree = sampler->subtree;
    uint32_t count = subtree->component_count;
    for (uint32_t i = 0; i < count; i++) {
        const struct rj_unit *unit = rj_observed_unit(subtree, sampler->units, i);
        sampler->starts[i] =
            (struct rj_start){unit->first.law, unit->standby,         unit->first.pace,
                              unit->hazard,    unit->log_tiny_hazard, unit->exact};
        if (unit->first.law->law->timeless && unit->hazard > 0)
            sampler->starts[i].hazard = INFINITY; /* it was seen alive, so no draw can doom it */
        sampler->sources[i] = i;
        for (size_t j = 0; j < unit->changes.count; j++) {
            const struct rj_phase *phase = &unit->changes.at[j];
            if (!RJ_PUSH(sampler->steps,
                         (struct rj_step){rj_max(sampler->start, phase->start), RJ_STEP_USAGE, 1,
                                          &sampler->sources[i], phase->law, phase->pace}))
                return false;
        }
    }
    if (sampler->steps.count)
        qsort(sampler->steps.at, sampler->steps.count, sizeof(struct rj_step), compare_steps);
    sampler->script = (struct rj_script){.subtree = subtree,
                                         .time = sampler->start,
                                         .starts = sampler->starts,
                                         .failures = sampler->sources + count,
                                         .step_count = sampler->steps.count,
                                         .steps = sampler->steps.at};
    for (uint32_t i = RJ_NO_PIECE;
         (i = rj_observed_next_failure(subtree, sampler->units, i)) != RJ_NO_PIECE;)
        sampler->sources[count + sampler->script.failure_count++] = i;
    return true;
}

bool rj_sampler_open(struct rj_sampler *sampler, const struct rj_subtree *subtree,
                     const struct rj_unit *units)
{
    *sampler = (struct rj_sampler){
        .subtree = subtree,
        .units = units,
        .start = rj_observed_time(subtree, units),
        .starts = rj_array_new(subtree->component_count, sizeof *sampler->starts),
        .sources = rj_array_new(2 * (size_t)subtree->component_count, sizeof *sampler->sources),
    };
    if (!sampler->starts || !sampler->sources || !write_script(sampler) ||
        !rj_trial_open(&sampler->trial, &sampler->script) ||
        !rj_order_find(&sampler->order, subtree) ||
        !rj_traits_find(&sampler->traits, &sampler->order, &sampler->trial.state, units))
        return false;
    sampler->values = rj_array_new(sampler->traits.variable_count, sizeof *sampler->values);
    return sampler->values;
}

void rj_sampler_close(struct rj_sampler *sampler)
{
    rj_trial_close(&sampler->trial);
    rj_order_clear(&sampler->order);
    rj_traits_clear(&sampler->traits);
    free(sampler->starts);
    free(sampler->sources);
    free(sampler->steps.at);
    free(sampler->values);
}

rejuv_status rj_sampler_play(struct rj_sampler *sampler, const struct rj_trial_run *run,
                             size_t number, double *time, rejuv_error **error)
{
    const struct rj_subtree *subtree = sampler->subtree;
    struct rj_trial *trial = &sampler->trial;
    if (number % TRIALS_PER_REPORT == 0)
        RJ_TRY(rj_progress(run->options, (double)number / (double)run->trials, error));
    trial->random = rj_random_stream(rj_random_stream(sampler->order.hash, run->stream), number);
    rj_region_draw(run->region, &trial->random, sampler->traits.variable_count, sampler->values);
    for (uint32_t i = 0; i < subtree->source_count; i++)
        trial->draws[i] = sampler->values[sampler->traits.pieces[subtree->sources[i]].variable];
    rj_trial_begin(trial);
    *time = rj_trial_run(trial, run->end) ? trial->now : INFINITY;
    return trial->law_failed ? RJ_FAIL_LAW(error, rj_script_calls_back(&sampler->script))
                             : REJUV_OK;
}

size_t rj_sampler_trials(const struct rj_sampler *sampler, const rejuv_options *options)
{
    double cost = PIECE_COST * (sampler->subtree->count + OVERHEAD_PIECES);
    return (size_t)rj_max((double)options->budget / cost, LEAST_TRIALS);
}
