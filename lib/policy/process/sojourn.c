/*
 * A state's competing clocks, cut off at c by a delay or a timer. With R = exp(-sum of H_k):
 *
 *     mean duration = integral of R from 0 to c
 *     clock k wins with chance = integral of h_k R from 0 to c
 *     the cutoff wins with chance R(c)
 *
 * The integrals run over log t, split at quantiles of every law and of its parts, so that no narrow
 * peak can hide.
 */
#include "base/logs.h"
#include "dist/parts.h"
#include "policy/process/process.h"
#include "quad/half_line.h"
#include "quad/integrator.h"

#include <float.h>
#include <stdlib.h>

struct sojourn {
    const struct rj_process_state *state;
    const rejuv_options *options;
    double cutoff;
    RJ_ARRAY(double) splits;  /* log ages, rising */
    const rejuv_dist *winner; /* whose chance is being integrated; NULL for the duration */
    bool law_failed;
    rejuv_integral integral;
};

rejuv_status rj_clock_mark(struct rj_process_clock *clock, rejuv_error **error)
{
    static const double log_hazards[RJ_MARKS] = {-37, -18, -8, -3, 0, 2, 3.7, 5, 6.54};
    const rejuv_dist *laws[1 + REJUV_MAX_PARTS] = {clock->law};
    clock->row_count = 1 + rj_dist_simple_parts(clock->law, laws + 1);
    for (size_t row = 0; row < clock->row_count; row++) {
        double *marks = clock->marks[row];
        laws[row]->law->age(laws[row], RJ_MARKS, log_hazards, marks);
        for (size_t i = 0; i < RJ_MARKS; i++) {
            if (isnan(marks[i]))
                return RJ_FAIL_LAW(error, laws[row]->calls_back);
            marks[i] = rj_min(rj_max(log(marks[i]), -RJ_LOG_HUGE), RJ_LOG_HUGE);
        }
    }
    return REJUV_OK;
}

static bool calls_back(const struct rj_process_state *state)
{
    bool found = false;
    for (size_t k = 0; k < state->clocks.count; k++)
        found |= state->clocks.at[k].law->calls_back;
    return found;
}

/* The sum of H over the clocks but one, which may be NULL. */
static double hazard_at(const struct rj_process_state *state, const struct rj_process_clock *except,
                        double age)
{
    double sum = 0;
    for (size_t k = 0; k < state->clocks.count; k++)
        if (&state->clocks.at[k] != except)
            sum += exp(rj_dist_log_cumulative_hazard(state->clocks.at[k].law, age));
    return sum;
}

static void integrand_batch(const struct sojourn *sojourn, size_t count, const double *log_ages,
                            double *values)
{
    const struct rj_kernels *kernels = sojourn->state->clocks.at[0].law->kernels;
    double ages[RJ_BATCH];
    double terms[RJ_BATCH] = {0};
    kernels->exp(count, log_ages, ages);
    if (sojourn->winner)
        sojourn->winner->law->log_hazard(sojourn->winner, count, ages, terms);
    for (size_t i = 0; i < count; i++)
        values[i] = log_ages[i] + terms[i];
    for (size_t k = 0; k < sojourn->state->clocks.count; k++) {
        const rejuv_dist *law = sojourn->state->clocks.at[k].law;
        law->law->log_cumulative_hazard(law, count, ages, terms);
        kernels->exp(count, terms, terms);
        for (size_t i = 0; i < count; i++)
            values[i] -= terms[i];
    }
    kernels->exp(count, values, values);
}

static int integrand(void *user, size_t count, const double *log_ages, double *values)
{
    struct sojourn *sojourn = user;
    for (size_t done = 0; done < count; done += RJ_BATCH)
        integrand_batch(sojourn, count - done < RJ_BATCH ? count - done : RJ_BATCH, log_ages + done,
                        values + done);
    for (size_t i = 0; i < count; i++)
        sojourn->law_failed |= !isfinite(values[i]);
    return sojourn->law_failed;
}

static rejuv_status find_splits(struct sojourn *sojourn, rejuv_error **error)
{
    const struct rj_process_state *state = sojourn->state;
    double end = log(sojourn->cutoff);
    size_t row_count = 0;
    for (size_t k = 0; k < state->clocks.count; k++) {
        end = rj_min(end, state->clocks.at[k].marks[0][RJ_MARKS - 1]);
        row_count += state->clocks.at[k].row_count;
    }
    if (!RJ_RESERVE(sojourn->splits, row_count * RJ_MARKS + 1))
        return RJ_FAIL_MEMORY(error);
    for (size_t k = 0; k < state->clocks.count; k++) {
        const struct rj_process_clock *clock = &state->clocks.at[k];
        for (size_t row = 0; row < clock->row_count; row++)
            for (size_t i = 0; i < RJ_MARKS && clock->marks[row][i] < end; i++)
                sojourn->splits.at[sojourn->splits.count++] = clock->marks[row][i];
    }
    sojourn->splits.at[sojourn->splits.count++] = end;
    qsort(sojourn->splits.at, sojourn->splits.count, sizeof *sojourn->splits.at,
          rj_compare_doubles);
    return REJUV_OK;
}

/* The chance that `clock` wins, or for NULL the mean duration. */
static rejuv_status integrate(struct sojourn *sojourn, const struct rj_process_clock *clock,
                              struct rj_estimate *sum, rejuv_error **error)
{
    /* Before the first split the rivals have hardly any chance. */
    double start = exp(sojourn->splits.at[0]);
    sum->value = clock ? -expm1(-exp(rj_dist_log_cumulative_hazard(clock->law, start))) : start;
    sum->error = sum->value * -expm1(-hazard_at(sojourn->state, clock, start));
    sojourn->winner = clock ? clock->law : NULL;

    rejuv_integral *integral = &sojourn->integral;
    const rejuv_integrator *chosen = sojourn->options->integrator;
    for (size_t i = 1; i < sojourn->splits.count; i++) {
        integral->lower[0] = sojourn->splits.at[i - 1];
        integral->upper[0] = sojourn->splits.at[i];
        integral->absolute =
            integral->relative * sum->value / (double)sojourn->splits.count + DBL_MIN;
        rejuv_error *failure = NULL;
        rejuv_status status =
            rejuv_integrator_run(chosen ? chosen : &rj_gauss_kronrod, integral, &failure);
        if (status && status != REJUV_ERROR_TOLERANCE) {
            rj_error_forward(error, failure);
            return sojourn->law_failed ? RJ_FAIL_LAW(error, calls_back(sojourn->state)) : status;
        }
        rejuv_error_free(failure);
        sum->value += integral->value;
        sum->error += integral->error;
    }
    return REJUV_OK;
}

static rejuv_status survival_at(void *state, double time, struct rj_estimate *survival,
                                rejuv_error **error)
{
    *survival = (struct rj_estimate){exp(-hazard_at(state, NULL, time)), 0};
    return isnan(survival->value) ? RJ_FAIL_LAW(error, calls_back(state)) : REJUV_OK;
}

/* The total rate if every clock is exponential, and otherwise NaN. */
static double constant_rate(const struct rj_process_state *state)
{
    double rate = 0;
    for (size_t k = 0; k < state->clocks.count; k++) {
        const rejuv_dist *law = state->clocks.at[k].law;
        rate += law->erlang.phases == 1 ? law->erlang.rate : NAN;
    }
    return rate;
}

static rejuv_status find_duration(struct sojourn *sojourn, struct rj_estimate *mean,
                                  rejuv_error **error)
{
    const struct rj_process_state *state = sojourn->state;
    double rate = constant_rate(state);
    if (!isnan(rate)) {
        mean->value = rate > 0 ? -expm1(-rate * sojourn->cutoff) / rate : sojourn->cutoff;
        return REJUV_OK;
    }
    if (isfinite(sojourn->cutoff))
        return integrate(sojourn, NULL, mean, error);
    const struct rj_process_clock *first = state->clocks.at;
    double closed = state->clocks.count == 1 ? rj_dist_closed_mean(first->law) : NAN;
    if (!isnan(closed)) {
        mean->value = closed;
        return REJUV_OK;
    }
    double typical = exp(first->marks[0][RJ_MARKS / 2]);
    struct rj_survival_curve curve = {survival_at, (void *)state, typical};
    return rj_mean_lifetime(&curve, sojourn->options, mean, error);
}

static void count_error(struct rj_visit *visit, struct rj_estimate estimate)
{
    /* Close to underflow no number has relative accuracy, and none has weight. */
    if (estimate.value > 1e-280 && isfinite(estimate.value))
        visit->relative_error = rj_max(visit->relative_error, estimate.error / estimate.value);
}

static rejuv_status run(struct sojourn *sojourn, const struct rj_exit *cut, struct rj_visit *visit,
                        double *row, rejuv_error **error)
{
    const struct rj_process_state *state = sojourn->state;
    double hazard = hazard_at(state, NULL, sojourn->cutoff);
    double rate = constant_rate(state);
    struct rj_estimate duration = {0};
    RJ_TRY(find_splits(sojourn, error));
    if (sojourn->cutoff > 0)
        RJ_TRY(find_duration(sojourn, &duration, error));
    if (isnan(hazard + duration.value))
        return RJ_FAIL_LAW(error, calls_back(state));
    visit->duration = duration.value;
    count_error(visit, duration);

    for (size_t k = 0; k < state->clocks.count && hazard > 0; k++) {
        const struct rj_process_clock *clock = &state->clocks.at[k];
        struct rj_estimate chance = {-expm1(-hazard), 0};
        if (!isnan(rate))
            chance.value *= clock->law->erlang.rate / rate;
        else if (state->clocks.count > 1)
            RJ_TRY(integrate(sojourn, clock, &chance, error));
        if (isnan(chance.value))
            return RJ_FAIL_LAW(error, calls_back(state));
        row[clock->exit.to] += chance.value;
        visit->reward += chance.value * clock->exit.reward;
        count_error(visit, chance);
    }
    if (isfinite(sojourn->cutoff)) {
        row[cut->to] += exp(-hazard);
        visit->reward += exp(-hazard) * cut->reward;
    }
    return REJUV_OK;
}

rejuv_status rj_sojourn(const struct rj_process_state *state, double interval,
                        const rejuv_options *options, struct rj_visit *visit, double *row,
                        rejuv_error **error)
{
    bool timed = state->timed.to != RJ_NONE && interval <= state->delay;
    struct sojourn sojourn = {state, options, .cutoff = timed ? interval : state->delay};
    sojourn.integral =
        (rejuv_integral){.integrand = integrand,
                         .user = &sojourn,
                         .dimension = 1,
                         .relative = options->tolerance / 2,
                         .budget = options->budget < 20000 ? options->budget : 20000};
    *visit = (struct rj_visit){.interval = interval, .relative_error = 4 * DBL_EPSILON};
    rejuv_status status = run(&sojourn, timed ? &state->timed : &state->delayed, visit, row, error);
    visit->known = !status;
    rj_integral_clear(&sojourn.integral);
    free(sojourn.splits.at);
    return status;
}
