/*
 * Inverse quadratic interpolation, safeguarded in the manner of Brent (Algorithms for Minimization
 * without Derivatives, 1973, ch. 4). It starts from a guess and needs no bracket, because our
 * functions are costly and close to linear on logarithmic axes.
 */
#include "base/root.h"

#include "base/error.h"
#include "base/logs.h"

#include <stdbool.h>

struct point {
    double x, value;
};

/* Where the curve through the latest points, newest first, meets zero. NaN if it says nothing. */
static double interpolate(const struct point *latest, double slope)
{
    const struct point *a = &latest[0];
    const struct point *b = &latest[1];
    const struct point *c = &latest[2];
    double secant = -a->value / slope;
    double ab = (a->x - b->x) / (a->value - b->value);
    double bc = (b->x - c->x) / (b->value - c->value);
    double bend = a->value * b->value * (ab - bc) / (a->value - c->value);
    return a->x + (fabs(bend) < 0.5 * fabs(secant) ? secant + bend : secant);
}

/* A step towards a side that has no sign change yet: bounded, and longer once progress is slow. */
static double explore(const struct point *latest, double proposal, int steps)
{
    double reach = ldexp(4, steps);
    double length = rj_min(fabs(proposal - latest[0].x), reach);
    if (fabs(latest[0].value) > 0.5 * fabs(latest[1].value))
        length = rj_max(length, 2 * fabs(latest[0].x - latest[1].x));
    double x = latest[0].x - copysign(length, latest[0].value);
    return x != latest[0].x ? x : nextafter(x, -copysign(INFINITY, latest[0].value));
}

rejuv_status rj_root_find(const struct rj_root_search *search, struct rj_root *root)
{
    struct point latest[3] = {{NAN, NAN}, {NAN, NAN}, {NAN, NAN}};
    struct point below = {-INFINITY, -INFINITY};
    struct point above = {INFINITY, INFINITY};
    double x = search->guess;
    root->slope = search->slope;

    for (int steps = 0;; steps++) {
        root->x = x = rj_min(rj_max(x, search->lower), search->upper);
        RJ_TRY(search->function(search->context, x, &root->value));
        latest[2] = latest[1];
        latest[1] = latest[0];
        latest[0] = (struct point){x, root->value};
        double slope = (latest[0].value - latest[1].value) / (x - latest[1].x);
        if (slope > 0 && isfinite(slope))
            root->slope = slope;
        if (fabs(root->value) <= search->value_tolerance)
            return REJUV_OK;
        if (x == (root->value < 0 ? search->upper : search->lower))
            return REJUV_ERROR_NO_SOLUTION;
        *(root->value < 0 ? &below : &above) = latest[0];

        x = interpolate(latest, root->slope);
        if (isinf(above.x - below.x)) {
            x = explore(latest, x, steps);
            continue;
        }
        double middle = below.x + 0.5 * (above.x - below.x);
        if (above.x - below.x <= search->width_tolerance || middle == below.x || middle == above.x)
            break;
        bool stalled = !(fabs(latest[0].value) <= 0.25 * fabs(latest[2].value)) && steps >= 2;
        if (stalled || !(x > below.x && x < above.x))
            x = middle;
    }
    struct point best = -below.value < above.value ? below : above;
    root->x = best.x;
    root->value = best.value;
    return REJUV_OK;
}
