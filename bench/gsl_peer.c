#include "gsl_peer.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_roots.h>

#include <math.h>
#include <stdbool.h>

enum {
    NESTING = 3,
    INTERVALS = 1000,
};

struct weibull {
    double shape, rate;
};

static const struct weibull primary = {1.395, 0.0068};
static const struct weibull active = {1.422, 0.0176};
static const struct weibull standby = {1, 0.002};
static const struct weibull monitor_busy = {1.771, 0.0021};
static const struct weibull monitor_idle = {1, 0.001};

static double hazard(struct weibull law, double age)
{
    return law.shape == 1 ? law.rate * age : pow(law.rate * age, law.shape);
}

static double cdf(struct weibull law, double age)
{
    return -expm1(-hazard(law, age));
}

static double density(struct weibull law, double age)
{
    double accumulated = hazard(law, age);
    return law.shape * accumulated / age * exp(-accumulated);
}

/* The age at `now` of a spare that took over at `start`. */
static double age_of(struct weibull waiting, struct weibull working, double start, double now)
{
    return pow(hazard(waiting, start), 1 / working.shape) / working.rate + (now - start);
}

struct nest {
    double end, tolerance;
    int depth;
    double now;       /* the variable of the enclosing integral */
    double shift;     /* of the current unit: its age minus the time */
    double take_over; /* of the active unit */
    const int *order;
};

static double integrate(double (*function)(double, void *), struct nest *nest, double from,
                        double to)
{
    static gsl_integration_workspace *workspaces[NESTING];
    if (!workspaces[nest->depth]) {
        gsl_set_error_handler_off();
        workspaces[nest->depth] = gsl_integration_workspace_alloc(INTERVALS);
    }
    gsl_function integrand = {function, nest};
    double value;
    double error;
    gsl_integration_qags(&integrand, from, to, 0, nest->tolerance, INTERVALS,
                         workspaces[nest->depth], &value, &error);
    return value;
}

static bool fails_active(const struct nest *nest)
{
    int ahead = 0;
    for (int i = 0; i < nest->depth; i++)
        ahead += nest->order[i] < nest->order[nest->depth];
    return ahead == nest->order[nest->depth];
}

static double next_failure(double time, void *context)
{
    const struct nest *nest = context;
    bool is_active = fails_active(nest);
    struct weibull law = nest->order[nest->depth] == 0 ? primary : is_active ? active : standby;
    double value = density(law, time + nest->shift);
    if (nest->depth + 1 == NESTING)
        return value;
    struct nest inner = *nest;
    inner.depth++;
    inner.take_over = is_active ? time : nest->take_over;
    inner.shift = inner.order[inner.depth] > 0 && fails_active(&inner)
                      ? age_of(standby, active, inner.take_over, 0)
                      : 0;
    return value * integrate(next_failure, &inner, time, nest->end);
}

double peer_literal(double time, double tolerance)
{
    static const int orders[6][NESTING] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                           {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    double sum = 0;
    for (int i = 0; i < 6; i++)
        sum += integrate(next_failure,
                         &(struct nest){.end = time, .tolerance = tolerance, .order = orders[i]}, 0,
                         time);
    return sum;
}

static double first_hand_over(double time, void *context)
{
    const struct nest *nest = context;
    return density(primary, time) * density(active, age_of(standby, active, time, nest->now));
}

static double second_hand_over(double time, void *context)
{
    const struct nest *nest = context;
    struct nest inner = {.tolerance = nest->tolerance, .depth = 1, .now = time};
    double rate =
        density(primary, time) * cdf(standby, time) + integrate(first_hand_over, &inner, 0, time);
    return rate * cdf(active, age_of(standby, active, time, nest->end));
}

double peer_reduced(double time, double tolerance)
{
    return integrate(second_hand_over, &(struct nest){.end = time, .tolerance = tolerance}, 0,
                     time);
}

static double monitor_hand_over(double time, void *context)
{
    const struct nest *nest = context;
    return density(monitor_busy, time) *
           cdf(monitor_busy, age_of(monitor_idle, monitor_busy, time, nest->end));
}

static double excess_risk(double time, void *tolerance)
{
    struct nest nest = {.end = time, .tolerance = *(double *)tolerance};
    double app = peer_reduced(time, nest.tolerance);
    return app + (1 - app) * integrate(monitor_hand_over, &nest, 0, time) - 0.01;
}

double peer_next_rejuvenation(double tolerance)
{
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    gsl_function function = {excess_risk, &tolerance};
    gsl_root_fsolver_set(solver, &function, 1, 100);
    do
        gsl_root_fsolver_iterate(solver);
    while (gsl_root_test_interval(gsl_root_fsolver_x_lower(solver),
                                  gsl_root_fsolver_x_upper(solver), 0, tolerance) == GSL_CONTINUE);
    double root = gsl_root_fsolver_root(solver);
    gsl_root_fsolver_free(solver);
    return root;
}
