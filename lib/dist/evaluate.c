/* What every law derives from its four operations. */
#include "base/logs.h"
#include "base/random.h"
#include "base/root.h"
#include "dist/dist.h"
#include "quad/half_line.h"

#include <float.h>
#include <string.h>

void rj_dist_apply(rj_law_op *op, const rejuv_dist *dist, size_t count, const double *in,
                   double *out)
{
    for (size_t done = 0; done < count; done += RJ_BATCH)
        op(dist, count - done < RJ_BATCH ? count - done : RJ_BATCH, in + done, out + done);
}

double rj_dist_log_cumulative_hazard(const rejuv_dist *dist, double age)
{
    double result = INFINITY;
    if (age != INFINITY)
        dist->law->log_cumulative_hazard(dist, 1, &age, &result);
    return result;
}

double rj_dist_age(const rejuv_dist *dist, double log_cumulative_hazard)
{
    double age;
    dist->law->age(dist, 1, &log_cumulative_hazard, &age);
    return age;
}

double rj_dist_log_tiny_hazard(const rejuv_dist *dist, double age, double hazard)
{
    if (!(hazard < RJ_UNDERFLOW && age > 0))
        return 0;
    double log_hazard = rj_dist_log_cumulative_hazard(dist, age);
    return isfinite(log_hazard) ? rj_min(log_hazard, log(RJ_UNDERFLOW)) : 0;
}

void rj_dist_line_of_age(const rejuv_dist *dist, size_t count, const double *in, double *out)
{
    dist->kernels->log_line(&dist->line, count, in, out);
}

void rj_dist_age_of_line(const rejuv_dist *dist, size_t count, const double *in, double *out)
{
    dist->kernels->exp_line(&dist->line, count, in, out);
}

double rj_dist_pace_to(const rejuv_dist *dist, const rejuv_dist *other)
{
    if (rj_dist_equal(dist, other))
        return 1;
    if (dist->law != other->law || !dist->law->pace_to)
        return NAN;
    double pace = dist->law->pace_to(dist, other);
    return isnormal(pace) ? pace : NAN;
}

double rj_dist_pace_by_rate(const rejuv_dist *dist, const rejuv_dist *other)
{
    bool alike = dist->parameters[0] == other->parameters[0];
    return alike ? other->parameters[1] / dist->parameters[1] : NAN;
}

bool rj_ratios_agree(double a, double b)
{
    return fabs(b - a) <= 16 * DBL_EPSILON * a;
}

double rj_power_hazard_at_zero(double shape, double rate)
{
    return shape < 1 ? INFINITY : shape == 1 ? rate : 0;
}

struct rj_onset rj_power_onset(double shape)
{
    return (struct rj_onset){shape == floor(shape) ? RJ_ONSET_REGULAR : RJ_ONSET_SINGULAR, shape,
                             0};
}

/* The three-point Gauss rule on the hazard, for the spans whose indices are listed. */
static void integrate_hazard(const rejuv_dist *dist, size_t count, const size_t *indices,
                             const double *ages, const double *spans, double *gains)
{
    static const double nodes[3] = {0.11270166537925831, 0.5, 0.88729833462074169};
    static const double weights[3] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    for (size_t i = 0; i < count; i++)
        gains[indices[i]] = 0;
    for (size_t node = 0; node < 3; node++) {
        double points[RJ_BATCH];
        double hazards[RJ_BATCH];
        for (size_t i = 0; i < count; i++)
            points[i] = ages[indices[i]] + nodes[node] * spans[indices[i]];
        dist->law->log_hazard(dist, count, points, hazards);
        dist->kernels->exp(count, hazards, hazards);
        for (size_t i = 0; i < count; i++)
            gains[indices[i]] += weights[node] * spans[indices[i]] * hazards[i];
    }
}

void rj_dist_hazard_gain(const rejuv_dist *dist, size_t count, const double *ages,
                         const double *spans, double *gains)
{
    if (dist->law->gain) {
        dist->law->gain(dist, count, ages, spans, gains);
        return;
    }

    /* A difference this small has lost two digits, and the rule is exact to rounding on it. */
    const double short_share = 0.01;
    double ends[RJ_BATCH] = {0};
    double before[RJ_BATCH];
    for (size_t i = 0; i < count; i++)
        ends[i] = ages[i] + spans[i];
    dist->law->log_cumulative_hazard(dist, count, ages, before);
    dist->law->log_cumulative_hazard(dist, count, ends, gains);
    dist->kernels->exp(count, before, before);
    dist->kernels->exp(count, gains, gains);

    size_t short_spans[RJ_BATCH];
    size_t short_count = 0;
    for (size_t i = 0; i < count; i++) {
        gains[i] = isinf(before[i]) ? INFINITY : rj_max(0, gains[i] - before[i]);
        if (gains[i] < short_share * before[i] && spans[i] < short_share * ages[i])
            short_spans[short_count++] = i;
    }
    if (short_count)
        integrate_hazard(dist, short_count, short_spans, ages, spans, gains);
}

struct age_search {
    const rejuv_dist *dist;
    double target, unit;
};

static rejuv_status hazard_excess(void *context, double log_age, double *excess)
{
    const struct age_search *search = context;
    double age = search->unit * exp(log_age);
    *excess = rj_dist_log_cumulative_hazard(search->dist, age) - search->target;
    return isnan(*excess) ? REJUV_ERROR_CALLBACK : REJUV_OK;
}

double rj_dist_search_age(const rejuv_dist *dist, double log_cumulative_hazard, double guess)
{
    if (!isfinite(log_cumulative_hazard))
        return exp(log_cumulative_hazard);
    if (guess < DBL_MIN)
        return guess;

    /* Ages count in units of the guess, so that their logarithms stay small and keep digits. */
    struct age_search context = {dist, log_cumulative_hazard, rj_min(guess, RJ_HUGE)};
    struct rj_root_search search = {
        .function = hazard_excess,
        .context = &context,
        .lower = rj_max(log(DBL_MIN) - log(context.unit), RJ_LOG_SMALLEST),
        .upper = rj_min(RJ_LOG_LARGEST - log(context.unit), RJ_LOG_LARGEST),
        .slope = 1,
        .value_tolerance = 4 * DBL_EPSILON * (1 + fabs(log_cumulative_hazard)),
        .width_tolerance = 4 * DBL_EPSILON,
    };
    struct rj_root root;
    rejuv_status status = rj_root_find(&search, &root);
    if (status == REJUV_ERROR_NO_SOLUTION)
        return root.value < 0 ? INFINITY : 0;
    return status ? NAN : context.unit * exp(root.x);
}

/* The density or the hazard, which agree at age 0, where the operations are not defined. */
static void rates(const rejuv_dist *dist, rj_law_op *log_rate, size_t count, const double *ages,
                  double *values)
{
    double positive[RJ_BATCH] = {0};
    for (size_t i = 0; i < count; i++)
        positive[i] = ages[i] > 0 ? ages[i] : 1;
    log_rate(dist, count, positive, values);
    dist->kernels->exp(count, values, values);
    for (size_t i = 0; i < count; i++)
        if (ages[i] == 0)
            values[i] = dist->law->hazard_at_zero(dist);
}

static void negate(size_t count, double *values)
{
    for (size_t i = 0; i < count; i++)
        values[i] = -values[i];
}

/* Overwrites `arguments`. */
static void evaluate(const rejuv_dist *dist, rejuv_function function, size_t count,
                     double *arguments, double *values)
{
    const struct rj_law *law = dist->law;
    if (function == REJUV_FUNCTION_DENSITY || function == REJUV_FUNCTION_HAZARD) {
        rates(dist, function == REJUV_FUNCTION_HAZARD ? law->log_hazard : law->log_density, count,
              arguments, values);
        return;
    }
    if (function == REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD) {
        dist->kernels->log(count, arguments, arguments);
        law->age(dist, count, arguments, values);
        return;
    }
    law->log_cumulative_hazard(dist, count, arguments, values);
    dist->kernels->exp(count, values, values);
    if (function == REJUV_FUNCTION_SURVIVAL) {
        negate(count, values);
        dist->kernels->exp(count, values, values);
    } else if (function == REJUV_FUNCTION_CDF) {
        negate(count, values);
        dist->kernels->expm1(count, values, values);
        negate(count, values);
    }
}

rejuv_status rejuv_dist_values(const rejuv_dist *dist, rejuv_function function, size_t count,
                               const double *arguments, double *values, rejuv_error **error)
{
    RJ_REQUIRE(dist);
    RJ_REQUIRE(arguments);
    RJ_REQUIRE(values);
    RJ_TRY(rj_check_count(count, error));
    if ((unsigned)function > REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD)
        return RJ_FAIL(error, REJUV_ERROR_ARGUMENT, "function %d is unknown", (int)function);
    for (size_t i = 0; i < count; i++)
        if (!(arguments[i] >= 0 && arguments[i] <= DBL_MAX))
            return RJ_FAIL(error, REJUV_ERROR_ARGUMENT,
                           "arguments[%zu] must be finite and not negative, not %g", i,
                           arguments[i]);

    for (size_t done = 0; done < count; done += RJ_BATCH) {
        size_t batch = count - done < RJ_BATCH ? count - done : RJ_BATCH;
        double copy[RJ_BATCH];
        memcpy(copy, arguments + done, batch * sizeof *copy);
        evaluate(dist, function, batch, copy, values + done);
        for (size_t i = 0; i < batch; i++)
            if (isnan(values[done + i]))
                return RJ_FAIL_LAW(error, dist->calls_back);
    }
    return REJUV_OK;
}

rejuv_status rejuv_dist_value(const rejuv_dist *dist, rejuv_function function, double argument,
                              double *value, rejuv_error **error)
{
    RJ_REQUIRE(value);
    RJ_TRY(rj_check_not_negative(argument, "argument", error));
    return rejuv_dist_values(dist, function, 1, &argument, value, error);
}

static rejuv_status survival_at(void *dist, double time, struct rj_estimate *survival,
                                rejuv_error **error)
{
    survival->error = 0;
    return rejuv_dist_value(dist, REJUV_FUNCTION_SURVIVAL, time, &survival->value, error);
}

double rj_dist_closed_mean(const rejuv_dist *dist)
{
    return dist->law->mean ? dist->law->mean(dist) : NAN;
}

rejuv_status rejuv_dist_mean(const rejuv_dist *dist, double *mean, rejuv_error **error)
{
    RJ_REQUIRE(dist);
    RJ_REQUIRE(mean);
    double closed = rj_dist_closed_mean(dist);
    if (!isnan(closed)) {
        *mean = closed;
        return REJUV_OK;
    }
    struct rj_survival_curve curve = {survival_at, (void *)dist, 1};
    struct rj_estimate estimate;
    RJ_TRY(rj_mean_lifetime(&curve, rj_options(NULL), &estimate, error));
    *mean = estimate.value;
    return rj_check_estimate(estimate, RJ_DEFAULT_TOLERANCE, "the mean", error);
}

rejuv_status rejuv_dist_sample(const rejuv_dist *dist, uint64_t *state, size_t count,
                               double *lifetimes, rejuv_error **error)
{
    RJ_REQUIRE(dist);
    RJ_REQUIRE(state);
    RJ_REQUIRE(lifetimes);
    RJ_TRY(rj_check_count(count, error));

    /* A unit fails when its cumulative hazard reaches a standard exponential draw. */
    uint64_t next = *state;
    for (size_t i = 0; i < count; i++)
        lifetimes[i] = rj_random_uniform(&next);
    dist->kernels->log(count, lifetimes, lifetimes);
    negate(count, lifetimes);
    RJ_TRY(rejuv_dist_values(dist, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD, count, lifetimes,
                             lifetimes, error));
    *state = next;
    return REJUV_OK;
}
