/*
 * Interpolation in the 16 Chebyshev points of a panel. The last coefficients of the series estimate
 * its error (Trefethen, Approximation Theory and Approximation Practice, ch. 8); a panel that
 * misses the tolerance is split. The points include the ends, so no step hides between panels.
 */
#include "quad/interpolant.h"

#include "base/error.h"
#include "base/logs.h"

#include <float.h>

enum {
    TERMS = RJ_PANEL_TERMS,
    HALF = TERMS / 2,
    DEEPEST_SPLIT = 40,
    MOST_PANELS = 1000,
};

/* cos(pi i / 15) */
static const double cosines[HALF] = {
    1,   0.97814760073380564, 0.91354545764260090, 0.80901699437494742, 0.66913060635885821,
    0.5, 0.30901699437494742, 0.10452846326765347};

/* The Chebyshev coefficients of values given in rising order of x. */
static void transform(const double *values, double *series)
{
    double folded[2][HALF]; /* the even and the odd part */
    double before[HALF];
    double basis[HALF];
    for (size_t i = 0; i < HALF; i++) {
        double weight = (i ? 2.0 : 1.0) / (TERMS - 1);
        double right = values[TERMS - 1 - i] - values[HALF];
        double left = values[i] - values[HALF];
        folded[0][i] = weight * (right + left);
        folded[1][i] = weight * (right - left);
        before[i] = cosines[i];
        basis[i] = 1;
    }
    for (size_t k = 0; k < TERMS; k++) {
        series[k] = 0;
        for (size_t i = 0; i < HALF; i++) {
            series[k] += folded[k % 2][i] * basis[i];
            double next = 2 * cosines[i] * basis[i] - before[i];
            before[i] = basis[i];
            basis[i] = next;
        }
    }
    series[0] = 0.5 * series[0] + values[HALF];
    series[TERMS - 1] *= 0.5;
}

/* Powers of x lose no accuracy here, because the series falls faster than they grow. */
static void to_powers(double *series)
{
    for (size_t k = 0; k + 2 < TERMS; k++) {
        for (size_t j = TERMS - 1; j >= k + 2; j--) {
            series[j - 2] -= series[j];
            series[j] *= 2;
        }
    }
}

struct builder {
    const struct rj_tabulation *tabulation;
    rj_interpolant *interpolant;
    double error;
};

/* Halfway, unless the values sink below the floor at one end: then where they cross it. */
static double choose_split(const double *y, const double *values, double log_floor)
{
    size_t first = 0;
    size_t last = TERMS - 1;
    while (first < last && values[first] <= log_floor)
        first++;
    while (last > first && values[last] <= log_floor)
        last--;
    if (first > 2)
        return y[first - 1];
    return last + 3 < TERMS ? y[last + 1] : 0.5 * (y[0] + y[TERMS - 1]);
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than DEEPEST_SPLIT */
static rejuv_status cover(struct builder *builder, double from, double to, int splits)
{
    const struct rj_tabulation *tabulation = builder->tabulation;
    struct rj_panel panel = {from, 0.5 * (from + to), 2 / (to - from), {0}};
    double y[TERMS];
    for (size_t i = 0; i < HALF; i++) {
        y[i] = panel.centre - 0.5 * (to - from) * cosines[i];
        y[TERMS - 1 - i] = panel.centre + 0.5 * (to - from) * cosines[i];
    }
    double slack = from > tabulation->fading ? exp(from - tabulation->fading) : 1;
    double tolerance = rj_min(tabulation->tolerance * slack, 0.1);
    double log_negligible = tabulation->log_reference + log(tolerance) - 1;
    struct rj_demand demand = {tolerance / 2, log_negligible - 4 * RJ_SHARP};
    double values[TERMS];
    double noise;
    RJ_TRY(tabulation->sample(tabulation->context, &demand, y, values, &noise));

    double top = -INFINITY;
    double bottom = INFINITY;
    for (size_t i = 0; i < TERMS; i++) {
        values[i] = rj_max(values[i], demand.log_floor);
        top = rj_max(top, values[i]);
        bottom = rj_min(bottom, values[i]);
    }
    double weight = 1 / (1 + exp(rj_min(tabulation->log_reference - top, 600)));
    double error = weight * (1 + noise);
    if (top <= log_negligible) {
        panel.terms[0] = top;
    } else {
        transform(values, panel.terms);
        double tail = fabs(panel.terms[TERMS - 1]) + fabs(panel.terms[TERMS - 2]) +
                      0.1 * fabs(panel.terms[TERMS - 3]);
        error = weight * (expm1(rj_min(tail, 600)) + noise);
        bool hopeless = tail <= 8 * DBL_EPSILON * (1 + fabs(top)) ||
                        (tail <= noise && bottom > log_negligible - RJ_SHARP);
        if (error > tolerance && !hopeless && splits < DEEPEST_SPLIT &&
            builder->interpolant->count < MOST_PANELS) {
            double split = choose_split(y, values, log_negligible);
            RJ_TRY(cover(builder, from, split, splits + 1));
            return cover(builder, split, to, splits + 1);
        }
        to_powers(panel.terms);
    }
    builder->error = rj_max(builder->error, error / slack);
    return RJ_PUSH(*builder->interpolant, panel) ? REJUV_OK : REJUV_ERROR_MEMORY;
}

/* The tangent of a panel at its end x = -1 or 1, as a panel with `y` there. */
static struct rj_panel tangent(const struct rj_panel *panel, double x, double y)
{
    struct rj_panel line = {y, y, 1, {0}};
    for (size_t k = TERMS; k-- > 0;) {
        line.terms[1] = line.terms[1] * x + line.terms[0];
        line.terms[0] = line.terms[0] * x + panel->terms[k];
    }
    line.terms[1] *= panel->scale;
    return line;
}

rejuv_status rj_tabulate(const struct rj_tabulation *tabulation, rj_interpolant *interpolant,
                         double *error)
{
    struct builder builder = {tabulation, interpolant, 0};
    const double *cuts = tabulation->cuts;
    size_t last = tabulation->cut_count - 1;
    if (!RJ_RESERVE(*interpolant, (size_t)32))
        return REJUV_ERROR_MEMORY;
    interpolant->count = 1;
    for (size_t i = 0; i < last; i++)
        RJ_TRY(cover(&builder, cuts[i], cuts[i + 1], 0));

    struct rj_panel left = tangent(&interpolant->at[1], -1, cuts[0]);
    struct rj_panel right = tangent(&interpolant->at[interpolant->count - 1], 1, cuts[last]);
    left.from = -INFINITY;
    left.terms[1] = 0;
    right.terms[1] = rj_min(right.terms[1], tabulation->steepest_rise);
    interpolant->at[0] = left;
    *error = builder.error;
    return RJ_PUSH(*interpolant, right) &&
                   RJ_PUSH(*interpolant, (struct rj_panel){.from = INFINITY})
               ? REJUV_OK
               : REJUV_ERROR_MEMORY;
}
