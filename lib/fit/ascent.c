/*
 * The step solves information * step = gradient, and is halved until it gains (Boyd and
 * Vandenberghe, Convex Optimization, 2004, 9.5). Where the information is not positive definite,
 * its diagonal is raised until it is.
 *
 * The decrement, gradient . step, is the squared distance to the maximum in standard errors. It
 * also vanishes on a slope that levels off for ever, but there the steps stay long.
 */
#include "fit/ascent.h"

#include "base/error.h"
#include "base/logs.h"

#include <string.h>

enum {
    MOST_STEPS = 300,
    MOST_HALVINGS = 60,
    MOST_IDLE_STEPS = 4,
};

#define SETTLED_DECREMENT 1e-13 /* the step that is then taken squares the distance once more */
#define LEVEL_DECREMENT 1e-8
#define BLOCKED_GAIN 1e-3 /* a step that promises this, yet gains its square, has met a limit */
#define LONG_STEP 1e-3
#define LONGEST_STEP 4.0
#define SINGULAR_SHARE 1e-14
#define VALUE_NOISE 1e-11

size_t rj_cholesky(size_t size, struct rj_matrix *matrix, double least_share)
{
    for (size_t i = 0; i < size; i++) {
        double *row = matrix->at[i];
        for (size_t j = 0; j < i; j++)
            row[j] = (row[j] - rj_dot(j, row, matrix->at[j])) / matrix->at[j][j];
        double kept = row[i] - rj_dot(i, row, row);
        if (!(kept > least_share * fabs(row[i])))
            return i;
        row[i] = sqrt(kept);
    }
    return size;
}

/* Factors the information along the directions, with `damping` added to its diagonal. */
static bool factorise(const struct rj_ascent *ascent, const struct rj_local *local, double damping,
                      struct rj_matrix *factor)
{
    for (size_t i = 0; i < ascent->direction_count; i++) {
        rj_vector image;
        for (size_t k = 0; k < ascent->size; k++)
            image[k] = rj_dot(ascent->size, local->information.at[k], ascent->directions.at[i]);
        for (size_t j = 0; j <= i; j++)
            factor->at[i][j] = rj_dot(ascent->size, image, ascent->directions.at[j]);
        factor->at[i][i] += damping * (1 + fabs(factor->at[i][i]));
    }
    return rj_cholesky(ascent->direction_count, factor, SINGULAR_SHARE) == ascent->direction_count;
}

/* The inverse of the information, within the directions, times `vector`. */
static void solve(const struct rj_ascent *ascent, const struct rj_matrix *factor,
                  const double *vector, double *solution)
{
    rj_vector along;
    for (size_t i = 0; i < ascent->direction_count; i++)
        along[i] = (rj_dot(ascent->size, vector, ascent->directions.at[i]) -
                    rj_dot(i, factor->at[i], along)) /
                   factor->at[i][i];
    memset(solution, 0, ascent->size * sizeof *solution);
    for (size_t i = ascent->direction_count; i-- > 0;) {
        along[i] /= factor->at[i][i];
        for (size_t j = 0; j < i; j++)
            along[j] -= factor->at[i][j] * along[i];
        for (size_t k = 0; k < ascent->size; k++)
            solution[k] += along[i] * ascent->directions.at[i][k];
    }
}

static void invert(const struct rj_ascent *ascent, const struct rj_matrix *factor,
                   struct rj_matrix *inverse)
{
    for (size_t i = 0; i < ascent->size; i++) {
        rj_vector unit = {0};
        unit[i] = 1;
        solve(ascent, factor, unit, inverse->at[i]);
    }
}

static double relative_length(size_t size, const double *point, const double *step)
{
    double length = 0;
    for (size_t i = 0; i < size; i++)
        length = rj_max(length, fabs(step[i]) / (1 + fabs(point[i])));
    return length;
}

/* Moves along `step` as far as gains, and leaves `local` at the new point. */
static rejuv_status advance(const struct rj_ascent *ascent, const double *step, double *point,
                            struct rj_local *local)
{
    double floor = local->value - VALUE_NOISE * (1 + fabs(local->value));
    double least_slope = 1e-4 * rj_dot(ascent->size, local->gradient, step);
    double longest = rj_min(1, LONGEST_STEP / relative_length(ascent->size, point, step));
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        double share = ldexp(longest, -halvings);
        rj_vector trial;
        for (size_t i = 0; i < ascent->size; i++)
            trial[i] = point[i] + share * step[i];
        /* The first trial nearly always gains; a later one gets derivatives only once it has. */
        RJ_TRY(ascent->evaluate(ascent->context, trial, halvings == 0, local));
        bool gains = local->value >= floor + share * least_slope;
        if (gains && halvings > 0)
            RJ_TRY(ascent->evaluate(ascent->context, trial, true, local));
        if (gains && isfinite(local->value)) {
            memcpy(point, trial, ascent->size * sizeof *point);
            return REJUV_OK;
        }
    }
    return REJUV_ERROR_NO_SOLUTION;
}

rejuv_status rj_ascend(const struct rj_ascent *ascent, double *point, double *value,
                       struct rj_matrix *covariance)
{
    struct rj_local local;
    RJ_TRY(ascent->evaluate(ascent->context, point, ascent->direction_count > 0, &local));
    *value = isfinite(local.value) ? local.value : -INFINITY;
    if (!ascent->direction_count)
        return REJUV_OK;

    int idle_steps = isfinite(*value) ? 0 : MOST_IDLE_STEPS;
    for (int steps = 0; steps < MOST_STEPS && idle_steps < MOST_IDLE_STEPS; steps++) {
        struct rj_matrix factor;
        double damping = 0;
        while (!factorise(ascent, &local, damping, &factor)) {
            damping = damping > 0 ? 4 * damping : 1e-10;
            if (damping > 1e30)
                return REJUV_ERROR_NO_SOLUTION;
        }
        rj_vector step;
        solve(ascent, &factor, local.gradient, step);
        double decrement = rj_dot(ascent->size, local.gradient, step);
        bool is_near = damping == 0 && relative_length(ascent->size, point, step) < LONG_STEP;
        if (is_near && decrement < SETTLED_DECREMENT) {
            for (size_t i = 0; i < ascent->size; i++)
                point[i] += step[i];
            if (covariance)
                invert(ascent, &factor, covariance);
            return REJUV_OK;
        }
        RJ_TRY(advance(ascent, step, point, &local));
        bool is_level = !is_near && decrement < LEVEL_DECREMENT;
        bool is_blocked =
            decrement > BLOCKED_GAIN && local.value - *value < BLOCKED_GAIN * BLOCKED_GAIN;
        idle_steps = is_level || is_blocked ? idle_steps + 1 : 0;
        *value = local.value;
    }
    return REJUV_ERROR_NO_SOLUTION;
}
