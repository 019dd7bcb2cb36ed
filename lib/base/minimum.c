/*
 * Parabolic interpolation, with golden sections where it makes too little progress (Brent,
 * Algorithms for Minimization without Derivatives, 1973, ch. 5).
 */
#include "base/minimum.h"

#include "base/error.h"

#include <math.h>
#include <stdbool.h>

#define GOLDEN_SHARE 0.38196601125010515 /* (3 - sqrt 5) / 2 */

/* Values differ by the square of a distance, so comparing them resolves little below this. */
#define RESOLUTION 1e-6

/* The step from the first point to the lowest of the parabola through all three, or NaN. */
static double vertex_step(const struct rj_minimum *points)
{
    double near = points[1].x - points[0].x;
    double far = points[2].x - points[0].x;
    double slope = (points[1].value - points[0].value) / near;
    double bend = ((points[2].value - points[0].value) / far - slope) / (far - near);
    return bend > 0 ? 0.5 * (near - slope / bend) : NAN;
}

/* Keeps the three best points in order. */
static void rank(struct rj_minimum *points, struct rj_minimum point)
{
    size_t at = 3;
    for (; at > 0 && point.value < points[at - 1].value; at--)
        if (at < 3)
            points[at] = points[at - 1];
    if (at < 3)
        points[at] = point;
}

/* A parabola over a span that rounding does not blur places a smooth minimum far more finely. */
static rejuv_status polish(const struct rj_line_search *search, struct rj_minimum *best)
{
    const double span = 5e-5;
    struct rj_minimum points[3] = {*best, {best->x - span, 0}, {best->x + span, 0}};
    if (points[1].x < search->lower.x || points[2].x > search->upper.x)
        return REJUV_OK;
    RJ_TRY(search->function(search->context, points[1].x, &points[1].value));
    RJ_TRY(search->function(search->context, points[2].x, &points[2].value));
    struct rj_minimum vertex = {best->x + vertex_step(points), 0};
    if (!(fabs(vertex.x - best->x) < span))
        return REJUV_OK;
    RJ_TRY(search->function(search->context, vertex.x, &vertex.value));
    if (vertex.value <= best->value + 1e-14 * fabs(best->value))
        *best = vertex;
    return REJUV_OK;
}

rejuv_status rj_minimize_line(const struct rj_line_search *search, struct rj_minimum *best)
{
    struct rj_minimum points[3] = {*best, search->lower, {NAN, INFINITY}};
    rank(points, search->upper);
    double left = search->lower.x;
    double right = search->upper.x;
    double least = 0.5 * fmax(search->width, RESOLUTION / 4);
    double last = right - left;
    double before_last = last;

    while (fmax(points[0].x - left, right - points[0].x) > 2 * least) {
        double x = points[0].x;
        double wide_side = right - x > x - left ? right - x : left - x;
        double step = vertex_step(points);
        bool trusted = fabs(step) < 0.5 * before_last && x + step > left && x + step < right;
        before_last = trusted ? last : fabs(wide_side);
        if (!trusted)
            step = GOLDEN_SHARE * wide_side;
        last = fabs(step);
        if (last < least || x + step < left + least || x + step > right - least)
            step = copysign(least, wide_side);

        struct rj_minimum trial = {x + step, 0};
        RJ_TRY(search->function(search->context, trial.x, &trial.value));
        if (trial.value < points[0].value)
            *(step > 0 ? &left : &right) = x;
        else
            *(step > 0 ? &right : &left) = trial.x;
        rank(points, trial);
    }
    *best = points[0];
    return search->width < RESOLUTION ? polish(search, best) : REJUV_OK;
}
