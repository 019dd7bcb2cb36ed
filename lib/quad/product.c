/*
 * The fast way: the trapezoid rule in u, where z = STRETCH sinh u, on fixed grids. Its error is the
 * gap between the sums over even and odd nodes, which is the error of a rule with half the points,
 * so nothing is extrapolated. Whatever the grids cannot settle goes to survey.c.
 */
#include "quad/product.h"

#include "base/error.h"
#include "base/logs.h"

#include <string.h>

#define STRETCH 3.0

/* The middle of a grid reaches |z| = 28, where a bounded integrand has 1e-12 of its mass left. */
static const struct {
    size_t size, middle; /* counts of nodes */
    double step;
    double serves; /* the tightest tolerance that it usually proves */
} layouts[RJ_GRIDS] = {
    {40, 24, 0.24, 1e-5},
    {80, 48, 0.124, 0},
    {160, 96, 0.062, 0},
};

static const struct rj_grid *grid_at(struct rj_effort *effort, size_t level)
{
    struct rj_grid *grid = &effort->grids[level];
    if (grid->ready)
        return grid;
    size_t size = layouts[level].size;
    double step = layouts[level].step;
    double ratio = exp(step);
    double growth = exp(0.5 * step);
    for (size_t i = size / 2; i < size; i++) {
        grid->z[i] = 0.5 * STRETCH * (growth - 1 / growth);
        grid->z[size - 1 - i] = -grid->z[i];
        grid->log_weights[size - 1 - i] = grid->log_weights[i] =
            0.5 * STRETCH * step * (growth + 1 / growth);
        growth *= ratio;
    }
    effort->kernels->log(size, grid->log_weights, grid->log_weights);
    effort->kernels->logistic(size, grid->z, grid->shares, grid->rests, grid->log_slopes);
    grid->ready = true;
    return grid;
}

rejuv_status rj_product_sample(const struct rj_product *product, struct rj_effort *effort,
                               const struct rj_nodes *nodes, double *a, double *b)
{
    effort->evaluations += nodes->count;
    if (effort->evaluations > effort->budget)
        return REJUV_ERROR_TOLERANCE;
    return product->factors(product->context, nodes, a, b);
}

/* One grid's samples, from index `first`, held at the start of the survey. */
struct window {
    const struct rj_grid *grid;
    size_t first;
    struct rj_sums sums;
    double log_allowed; /* the absolute error */
};

static rejuv_status widen(const struct rj_product *product, struct rj_effort *effort,
                          struct rj_survey *survey, struct window *window, size_t from,
                          size_t count)
{
    const struct rj_grid *grid = window->grid;
    size_t at = survey->count;
    if (from < window->first) {
        memmove(survey->a + count, survey->a, survey->count * sizeof(double));
        memmove(survey->b + count, survey->b, survey->count * sizeof(double));
        window->first = from;
        at = 0;
    }
    survey->count += count;
    struct rj_nodes nodes = {count, grid->shares + from, grid->rests + from,
                             grid->log_slopes + from};
    RJ_TRY(rj_product_sample(product, effort, &nodes, survey->a + at, survey->b + at));

    struct rj_samples samples = {survey->count, survey->a, survey->b,
                                 grid->log_weights + window->first};
    effort->kernels->sum_terms(&samples, &window->sums);
    return isnan(window->sums.even + window->sums.odd) ? REJUV_ERROR_CALLBACK : REJUV_OK;
}

/* The log of what lies beyond the sample at `end`, if the integrand keeps falling as it does. */
static double log_beyond(const struct rj_survey *survey, const struct window *window, size_t end,
                         size_t neighbour)
{
    double last = survey->a[end] + survey->b[end];
    double fall = survey->a[neighbour] + survey->b[neighbour] - last;
    double term = last + window->grid->log_weights[window->first + end];
    return fall > 1 ? term + 1 - rj_min(fall, 3) : term + RJ_SHARP;
}

static rejuv_status apply_grid(const struct rj_product *product, struct rj_effort *effort,
                               struct rj_survey *survey, size_t level, struct window *window,
                               double log_tolerance, struct rj_scaled_sum *sum)
{
    enum {
        MORE = 8
    };
    size_t size = layouts[level].size;
    *window = (struct window){.grid = grid_at(effort, level),
                              .first = (size - layouts[level].middle) / 2};
    const double *z = window->grid->z;
    survey->count = 0;
    RJ_TRY(widen(product, effort, survey, window, window->first, layouts[level].middle));
    for (;;) {
        size_t end = window->first + survey->count;
        double left = log_beyond(survey, window, 0, 1);
        double right = log_beyond(survey, window, survey->count - 1, survey->count - 2);
        window->log_allowed = rj_max(window->sums.log_scale + log_tolerance, product->log_floor);
        if (window->first > 0 &&
            (left > window->log_allowed - 1 || -z[window->first] < product->depth)) {
            RJ_TRY(widen(product, effort, survey, window, window->first - MORE, MORE));
        } else if (end < size && (right > window->log_allowed - 1 || z[end - 1] < product->depth)) {
            RJ_TRY(widen(product, effort, survey, window, end, MORE));
        } else {
            const struct rj_sums *sums = &window->sums;
            double tails = 2 * exp(rj_max(rj_max(left, right) - sums->log_scale, RJ_LOG_EPSILON));
            *sum = (struct rj_scaled_sum){sums->log_scale, sums->even + sums->odd,
                                          fabs(sums->even - sums->odd) + tails};
            return REJUV_OK;
        }
    }
}

static void place_survey(struct rj_survey *survey, const struct window *window)
{
    memcpy(survey->z, window->grid->z + window->first, survey->count * sizeof(double));
}

static rejuv_status integrate(const struct rj_product *product, struct rj_effort *effort,
                              struct rj_survey *survey, struct rj_scaled_sum *sum)
{
    double log_tolerance = log(product->tolerance);
    bool easy =
        rj_max(log_tolerance, product->log_floor - product->log_guess) > log(layouts[0].serves);
    struct window window;
    for (size_t level = easy ? 0 : 1; level < RJ_GRIDS; level++) {
        RJ_TRY(apply_grid(product, effort, survey, level, &window, log_tolerance, sum));
        if (effort->integrator)
            break;
        if (window.sums.sharp) {
            place_survey(survey, &window);
            if (rj_survey_may_hide(survey, window.log_allowed - 3))
                break;
        }
        double allowed = product->tolerance * sum->value;
        if (sum->error > allowed)
            allowed += exp(rj_min(product->log_floor - sum->log_scale, 600));
        if (sum->error <= allowed)
            return REJUV_OK;

        /* The next grid about doubles the digits. */
        if (level > 0 && sum->error * sum->error > allowed * sum->value)
            break;
    }
    place_survey(survey, &window);
    return rj_survey_integrate(product, effort, survey, sum);
}

rejuv_status rj_product_integrate(const struct rj_product *product, struct rj_effort *effort,
                                  struct rj_survey *survey, struct rj_log_estimate *result)
{
    struct rj_scaled_sum sum;
    RJ_TRY(integrate(product, effort, survey, &sum));
    result->log_value = sum.log_scale + log(sum.value);
    result->error = sum.error / sum.value;
    double least = product->log_floor - 2 * RJ_SHARP;
    if (!(result->log_value > least))
        *result = (struct rj_log_estimate){least, 1 + exp(sum.log_scale + log(sum.error) - least)};
    if (product->depth > RJ_DEEPEST)
        result->error += 1;
    return REJUV_OK;
}
