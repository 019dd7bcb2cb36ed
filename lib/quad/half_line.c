/*
 * mean = integral of t R(t) dx, where x = log t.
 *
 * R never rises, so its values at the ends of an interval bound the integral over it. That tells
 * how far to go to the left, and lets an interval over which R hardly moves go without a rule. To
 * the right the walk ends where the rest, taken as a power law, is negligible or well known.
 */
#include "quad/half_line.h"

#include "base/error.h"
#include "base/logs.h"
#include "quad/integrator.h"

#define LOG_TIME_RANGE 600.0
#define SMALLEST_SURVIVAL 1e-250 /* well clear of underflow, so that slopes can be trusted */

struct mark {
    double x;
    struct rj_estimate survival;
};

struct walk {
    const struct rj_survival_curve *curve;
    const rejuv_options *options;
    rejuv_integral integral;
    struct rj_estimate mean;
    double worst_error; /* of t R(t) in the current interval */
    double worst_share; /* the same, relative to R */
    rejuv_status status;
    rejuv_error **error;
};

static rejuv_status look(const struct walk *walk, double x, struct mark *mark)
{
    mark->x = x;
    return walk->curve->survival(walk->curve->context, exp(x), &mark->survival, walk->error);
}

static int integrand(void *user, size_t count, const double *points, double *values)
{
    struct walk *walk = user;
    for (size_t i = 0; i < count; i++) {
        struct mark mark;
        walk->status = look(walk, points[i], &mark);
        if (walk->status)
            return 1;
        double time = exp(mark.x);
        values[i] = time * mark.survival.value;
        if (mark.survival.error <= walk->options->tolerance * mark.survival.value)
            walk->worst_share =
                rj_max(mark.survival.error / mark.survival.value, walk->worst_share);
        else
            walk->worst_error = rj_max(walk->worst_error, time * mark.survival.error);
    }
    return 0;
}

/* The error that one interval may add: there are seldom more than a dozen that matter. */
static double allowance(const struct walk *walk)
{
    return walk->options->tolerance * walk->mean.value / 64;
}

static rejuv_status add_interval(struct walk *walk, const struct mark *left,
                                 const struct mark *right)
{
    double span = exp(right->x) - exp(left->x);
    double middle = 0.5 * (left->survival.value + right->survival.value);
    double doubt = 0.5 * fabs(left->survival.value - right->survival.value) +
                   rj_max(left->survival.error, right->survival.error);
    if (doubt * span <= allowance(walk)) {
        walk->mean.value += middle * span;
        walk->mean.error += doubt * span;
        return REJUV_OK;
    }
    rejuv_integral *integral = &walk->integral;
    integral->lower[0] = left->x;
    integral->upper[0] = right->x;
    integral->absolute = allowance(walk);
    walk->worst_error = walk->worst_share = 0;
    rejuv_error *failure = NULL;
    const rejuv_integrator *chosen = walk->options->integrator;
    rejuv_status status =
        rejuv_integrator_run(chosen ? chosen : &rj_gauss_kronrod, integral, &failure);
    if (status && status != REJUV_ERROR_TOLERANCE && !walk->status) {
        rj_error_forward(walk->error, failure);
        return status;
    }
    rejuv_error_free(failure);
    walk->mean.value += integral->value;
    walk->mean.error += integral->error + walk->worst_share * integral->value +
                        walk->worst_error * (right->x - left->x);
    return walk->status;
}

/* Whether R falls so sharply that the fall could hide between a rule's nodes and an end. */
static bool is_cliff(const struct walk *walk, const struct mark *left, const struct mark *right)
{
    double most = left->survival.value * (exp(right->x) - exp(left->x));
    return left->survival.value > 1e6 * right->survival.value && most > allowance(walk) &&
           right->x - left->x > 1e-9;
}

static rejuv_status walk_left(struct walk *walk, struct mark right)
{
    for (double step = 2;; step *= 2) { /* NOLINT(clang-analyzer-security.FloatLoopCounter) */
        double time = exp(right.x);
        double doubt = (0.5 * (1 - right.survival.value) + right.survival.error) * time;
        if (doubt <= allowance(walk) || right.x <= -LOG_TIME_RANGE) {
            walk->mean.value += 0.5 * (1 + right.survival.value) * time;
            walk->mean.error += doubt;
            return REJUV_OK;
        }
        struct mark left;
        RJ_TRY(look(walk, rj_max(right.x - step, -LOG_TIME_RANGE), &left));
        RJ_TRY(add_interval(walk, &left, &right));
        right = left;
    }
}

/* The integral beyond `right` if R goes on as the power of t that joins the two marks. */
static double tail(const struct mark *left, const struct mark *right)
{
    if (right->survival.value <= 0)
        return 0;
    double decay = log(left->survival.value / right->survival.value) / (right->x - left->x) - 1;
    return decay > 1e-7 ? exp(right->x) * right->survival.value / decay : INFINITY;
}

static rejuv_status walk_right(struct walk *walk, struct mark left)
{
    double step = 1;
    double last_total = NAN;
    for (;;) {
        struct mark right;
        RJ_TRY(look(walk, rj_min(left.x + step, LOG_TIME_RANGE), &right));
        if (is_cliff(walk, &left, &right)) {
            step = 0.5 * (right.x - left.x);
            continue;
        }
        RJ_TRY(add_interval(walk, &left, &right));
        double rest = tail(&left, &right);
        double total = walk->mean.value + rest;
        double remote = exp(LOG_TIME_RANGE) * right.survival.value;
        if (right.x >= LOG_TIME_RANGE || right.survival.value < SMALLEST_SURVIVAL ||
            remote <= allowance(walk)) {
            double doubt = isinf(rest) ? 0 : rj_min(fabs(total - last_total), rest);
            walk->mean = (struct rj_estimate){total, isinf(rest) ? 0 : walk->mean.error + doubt};
            return REJUV_OK;
        }
        RJ_TRY(rj_progress(walk->options, 1 - right.survival.value, walk->error));
        last_total = total;
        left = right;
        step *= 2;
    }
}

/* Finds a mark left of the median. */
static rejuv_status find_start(struct walk *walk, struct mark *start)
{
    RJ_TRY(look(walk,
                rj_max(-LOG_TIME_RANGE, rj_min(log(walk->curve->typical), 0.9 * LOG_TIME_RANGE)),
                start));
    while (start->survival.value < 0.5 && start->x > -LOG_TIME_RANGE)
        RJ_TRY(look(walk, start->x - 2, start));
    return REJUV_OK;
}

rejuv_status rj_mean_lifetime(const struct rj_survival_curve *curve, const rejuv_options *options,
                              struct rj_estimate *mean, rejuv_error **error)
{
    struct walk walk = {.curve = curve, .options = options, .error = error};
    walk.integral = (rejuv_integral){.integrand = integrand,
                                     .user = &walk,
                                     .dimension = 1,
                                     .relative = options->tolerance / 4,
                                     .budget = 20000};
    struct mark start;
    rejuv_status status = find_start(&walk, &start);
    if (status)
        return status;

    /* The mean is at least t R(t). Holding that in the sum meanwhile gives the allowance a scale.
     */
    double least = exp(start.x) * start.survival.value;
    walk.mean.value = least;
    status = walk_right(&walk, start);
    if (!status && isfinite(walk.mean.value))
        status = walk_left(&walk, start);
    *mean = (struct rj_estimate){walk.mean.value - least, walk.mean.error};
    rj_integral_clear(&walk.integral);
    return status;
}
