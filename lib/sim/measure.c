/* What a simulation estimates, with its confidence intervals. */
#include "base/logs.h"
#include "sim/batch.h"
#include "sim/binomial.h"
#include "sim/simulation.h"

#include <stdlib.h>

enum {
    MEASURES = REJUV_DOWNTIME_MEASURE_FAILURES + 1
};

struct interval {
    double value, lower, upper;
};

struct rejuv_downtime {
    struct interval measures[MEASURES];
};

static struct interval share(const rejuv_simulation *simulation, double hits)
{
    double n = (double)simulation->trials;
    struct rj_share_interval ends = rj_binomial_interval(hits, n, simulation->confidence);
    return (struct interval){hits / n, ends.lower, ends.upper};
}

/*
 * The mean of a quantity that comes in lumps of up to `lump`. The normal interval is stretched
 * upwards by the z^2 lumps that a score interval allows for having missed.
 */
static struct interval mean(const rejuv_simulation *simulation, double sum, double squares,
                            double lump)
{
    double n = (double)simulation->trials;
    double z = rj_confidence_quantile(simulation->confidence);
    double reach = z * sqrt(rj_max(0, squares - sum * sum / n) / (n * rj_max(n - 1, 1)));
    return (struct interval){sum / n, rj_max(0, sum / n - reach),
                             sum / n + reach + z * z * lump / n};
}

static struct rj_script whole_script(const rejuv_simulation *simulation)
{
    return (struct rj_script){.subtree = simulation->subtree,
                              .starts = simulation->starts,
                              .step_count = simulation->steps.count,
                              .steps = simulation->steps.at};
}

static struct rj_batch batch_of(const rejuv_simulation *simulation, const rejuv_options *options,
                                const struct rj_script *script)
{
    return (struct rj_batch){.script = script,
                             .seed = simulation->seed,
                             .trials = simulation->trials,
                             .threads = simulation->threads,
                             .options = options};
}

struct service {
    double horizon, repair;
};

enum {
    DOWNTIME,
    DOWNTIME_SQUARED,
    FAILURES,
    FAILURES_SQUARED,
    WITHOUT_DOWNTIME,
    SERVICE_SUMS
};

static bool play_service(const void *context, struct rj_trial *trial, double *sums)
{
    const struct service *service = context;
    double downtime = 0;
    double failures = 0;
    while (trial->now < service->horizon && rj_trial_run(trial, service->horizon)) {
        if (++failures > REJUV_MAX_TRIAL_FAILURES)
            return false;
        downtime += rj_min(service->repair, service->horizon - trial->now);
        rj_trial_repair(trial, trial->now + service->repair);
    }
    sums[DOWNTIME] += downtime;
    sums[DOWNTIME_SQUARED] += downtime * downtime;
    sums[FAILURES] += failures;
    sums[FAILURES_SQUARED] += failures * failures;
    sums[WITHOUT_DOWNTIME] += downtime == 0;
    return true;
}

rejuv_status rejuv_simulation_downtime(const rejuv_simulation *simulation,
                                       const rejuv_options *options, double horizon, double repair,
                                       rejuv_downtime **downtime, rejuv_error **error)
{
    RJ_REQUIRE(simulation);
    RJ_REQUIRE(downtime);
    RJ_TRY(rj_check_positive(horizon, "the horizon", error));
    RJ_TRY(rj_check_not_negative(repair, "the repair time", error));
    struct service service = {horizon, repair};
    struct rj_script script = whole_script(simulation);
    struct rj_batch batch = batch_of(simulation, options, &script);
    batch.play = play_service;
    batch.context = &service;
    batch.sum_count = SERVICE_SUMS;
    double sums[SERVICE_SUMS];
    RJ_TRY(rj_batch_run(&batch, sums, error));

    struct interval down =
        mean(simulation, sums[DOWNTIME], sums[DOWNTIME_SQUARED], rj_min(repair, horizon));
    down.value = rj_min(down.value, horizon);
    down.lower = rj_min(down.lower, horizon);
    down.upper = rj_min(down.upper, horizon);
    rejuv_downtime result = {{
        [REJUV_DOWNTIME_MEASURE_MEAN] = down,
        [REJUV_DOWNTIME_MEASURE_ZERO_SHARE] = share(simulation, sums[WITHOUT_DOWNTIME]),
        [REJUV_DOWNTIME_MEASURE_AVAILABILITY] = {1 - down.value / horizon, 1 - down.upper / horizon,
                                                 1 - down.lower / horizon},
        [REJUV_DOWNTIME_MEASURE_FAILURES] =
            mean(simulation, sums[FAILURES], sums[FAILURES_SQUARED], 1),
    }};
    *downtime = rj_array_copy(&result, 1, sizeof result);
    return *downtime ? REJUV_OK : RJ_FAIL_MEMORY(error);
}

void rejuv_downtime_free(rejuv_downtime *downtime)
{
    free(downtime);
}

static struct interval look_up(const rejuv_downtime *downtime, rejuv_downtime_measure measure)
{
    return downtime && (unsigned)measure < MEASURES ? downtime->measures[measure]
                                                    : (struct interval){NAN, NAN, NAN};
}

double rejuv_downtime_value(const rejuv_downtime *downtime, rejuv_downtime_measure measure)
{
    return look_up(downtime, measure).value;
}

double rejuv_downtime_lower(const rejuv_downtime *downtime, rejuv_downtime_measure measure)
{
    return look_up(downtime, measure).lower;
}

double rejuv_downtime_upper(const rejuv_downtime *downtime, rejuv_downtime_measure measure)
{
    return look_up(downtime, measure).upper;
}

struct mission {
    double from, to;
    size_t count;
    const double *times;
};

static bool play_mission(const void *context, struct rj_trial *trial, double *sums)
{
    const struct mission *mission = context;
    rj_trial_pass(trial, mission->from);
    if (rj_trial_run(trial, mission->to))
        for (size_t i = 0; i < mission->count; i++)
            sums[i] += trial->now <= mission->times[i];
    return true;
}

/* Until the last restart or failure nothing else has failed, so that part is the same for all. */
static rejuv_status count_down(const rejuv_simulation *simulation, const rejuv_options *options,
                               const struct mission *mission, double *counts, rejuv_error **error)
{
    const struct rj_subtree *subtree = simulation->subtree;
    struct rj_script past = whole_script(simulation);
    while (past.step_count > 0 && past.steps[past.step_count - 1].kind != RJ_STEP_FAILURE &&
           past.steps[past.step_count - 1].kind != RJ_STEP_RESTART)
        past.step_count--;

    struct rj_trial known;
    struct rj_start *starts = rj_array_new(subtree->component_count, sizeof *starts);
    rejuv_status status = rj_trial_open(&known, &past) && starts ? REJUV_OK : RJ_FAIL_MEMORY(error);
    if (!status) {
        known.deterministic = true;
        rj_trial_draw(&known, 0, 0);
        rj_trial_begin(&known);
        rj_trial_pass(&known, past.step_count ? past.steps[past.step_count - 1].time : 0);
        for (uint32_t i = 0; i < subtree->component_count; i++)
            starts[i] = rj_trial_observe(&known, i);
        size_t left = simulation->steps.count - past.step_count;
        struct rj_script future = {subtree,
                                   known.now,
                                   starts,
                                   known.failure_count,
                                   known.failures,
                                   left,
                                   left ? past.steps + past.step_count : NULL};
        struct rj_batch batch = batch_of(simulation, options, &future);
        batch.play = play_mission;
        batch.context = mission;
        batch.sum_count = mission->count;
        status = known.law_failed ? RJ_FAIL_LAW(error, rj_script_calls_back(&past))
                                  : rj_batch_run(&batch, counts, error);
    }
    rj_trial_close(&known);
    free(starts);
    return status;
}

rejuv_status rejuv_simulation_unreliability(const rejuv_simulation *simulation,
                                            const rejuv_options *options, size_t count,
                                            const double *times, double *values, double *lowers,
                                            double *uppers, rejuv_error **error)
{
    RJ_REQUIRE(simulation);
    RJ_REQUIRE(times);
    RJ_REQUIRE(values);
    RJ_TRY(rj_check_count(count, error));
    size_t steps = simulation->steps.count;
    struct mission mission = {steps ? simulation->steps.at[steps - 1].time : 0, 0, count, times};
    for (size_t i = 0; i < count; i++) {
        RJ_TRY(rj_check_not_negative(times[i], "each time", error));
        if (times[i] < mission.from)
            return RJ_FAIL(error, REJUV_ERROR_ARGUMENT,
                           "time %g is before that of the last event, %g", times[i], mission.from);
        mission.to = rj_max(mission.to, times[i]);
    }
    if (count)
        RJ_TRY(count_down(simulation, options, &mission, values, error));
    for (size_t i = 0; i < count; i++) {
        struct interval down = share(simulation, values[i]);
        values[i] = down.value;
        if (lowers)
            lowers[i] = down.lower;
        if (uppers)
            uppers[i] = down.upper;
    }
    return REJUV_OK;
}
