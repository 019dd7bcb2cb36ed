/*
 * The law of (z, timer) has atoms and ridges, but we want only means, and for those the error of
 * the method depends on how smooth the mean outcome is as a function of where the host starts. That
 * is built from H and from the age at each level. So a cell may change the logarithm of each by
 * about one step, and by more where that quantity is too small to matter much.
 */
#include "policy/workload/mesh.h"

#include "base/logs.h"
#include "dist/parts.h"

#include <float.h>
#include <stdlib.h>

#define FIRST_STEP 2.0
#define STEP_RATIO                                                                                 \
    1.5                 /* from one refinement to the next: order 7 makes the error 17 times less  \
                         */
#define LOG_RANGE 300.0 /* of a speed, so that its square is finite */
#define LAST_HAZARD 200.0

/* The hazard that rj_mesh_law() adds by the age at H = 1. It leaves z seven digits for the age. */
#define TRACE_HAZARD 1e-9
#define UNEVEN_STEPS 0.15 /* by which the log slope of the log age may stray within a cell */
#define NARROWEST_CELL (1e-3 * TRACE_HAZARD)

enum {
    MOST_CELLS = 20000
};

/* The zeros of P4 - P3 on [0, 1], with P the Legendre polynomials, and Radau's weights. */
const double rj_stage_places[RJ_STAGES] = {0.088587959512703947, 0.40946686444073471,
                                           0.78765946176084706, 1};
const double rj_stage_weights[RJ_STAGES] = {0.22046221117676838, 0.38819346884317188,
                                            0.32884431998005974, 0.0625};

struct plan {
    const rejuv_workload *workload;
    double step;
    double log_neglect; /* of a share that may be left out */
    double log_time;    /* of the shortest interval or typical lifetime */
    double log_hazard;  /* at which failures cost as much as the cheapest outage */
    double log_longest; /* of a time by which the timer has surely fired */
    bool has_trace;     /* whether rj_mesh_law() has changed a law */
    double sharpness;   /* how much faster than the age the chance of failure changes */
};

rejuv_status rj_mesh_law(const rejuv_dist *lifetime, rejuv_dist **meshed, rejuv_error **error)
{
    const rejuv_dist *simple[REJUV_MAX_PARTS];
    size_t count = lifetime ? rj_dist_simple_parts(lifetime, simple) : 0;
    if (count == 0 || count == REJUV_MAX_PARTS) {
        *meshed = rj_dist_keep(lifetime);
        return REJUV_OK;
    }
    rejuv_dist *parts[2] = {(rejuv_dist *)lifetime};
    RJ_TRY(rejuv_dist_new_exponential(fmax(TRACE_HAZARD / rj_dist_age(lifetime, 0), DBL_MIN),
                                      &parts[1], error));
    rejuv_status status = rejuv_dist_new_competing(2, parts, meshed, error);
    rejuv_dist_free(parts[1]);
    return status;
}

/* Gives the log age of a level at z, and dz/dt there. NaN if the law fails. */
static double look(const rejuv_dist *law, double z, double *speed)
{
    double age = rj_dist_age(law, z);
    double log_speed = isnan(age) ? NAN : age > 0 ? -INFINITY : INFINITY;
    if (age > 0 && isfinite(age))
        law->law->log_hazard(law, 1, &age, &log_speed);
    *speed = isnan(log_speed) ? NAN : exp(rj_min(rj_max(log_speed - z, -LOG_RANGE), LOG_RANGE));
    return log(age);
}

static struct plan make_plan(const rejuv_workload *workload, const double *rates,
                             struct rj_accuracy accuracy)
{
    double timer = rj_workload_mean(workload, rates);
    struct plan plan = {
        .workload = workload,
        .step = FIRST_STEP * pow(STEP_RATIO, -accuracy.refinement),
        .log_neglect = log(1e-4 * rj_min(accuracy.tolerance, 1e-4)) - accuracy.refinement,
        .log_time = INFINITY,
        .log_longest = log(1e3 / timer),
        .sharpness = 1,
    };
    double cheapest = INFINITY;
    double dearest = 0;
    for (size_t i = 0; i < workload->reached; i++) {
        const struct rj_load_level *level = &workload->levels.at[i];
        if (!level->meshed)
            continue;
        double speed;
        double log_age = look(level->meshed, 0, &speed);
        plan.log_time = fmin(plan.log_time, fmin(log_age, -log(rates[i])));
        if (timer > 0 && isfinite(log_age))
            plan.sharpness = fmax(plan.sharpness, 0.5 * speed * exp(log_age));
        if (timer > 0 && level->meshed->part_count && isfinite(level->meshed->steepness))
            plan.sharpness = fmax(plan.sharpness, 0.5 * level->meshed->steepness);
        cheapest = fmin(cheapest, fmin(level->downtime[0], level->downtime[1]));
        dearest = fmax(dearest, level->downtime[RJ_FAILURE]);
        plan.has_trace |= level->meshed != level->lifetime;
    }
    plan.log_hazard = log(cheapest / dearest);
    return plan;
}

/* How many steps a cell may span for a quantity of this log size beside the one that matters. */
static double leeway(double log_size)
{
    return 1 + rj_max(0, -log_size) / 3;
}

/* The width that the ages allow at z. Gives the log size of the largest. */
static double width_for_ages(const struct plan *plan, double z, double *largest)
{
    double width = INFINITY;
    *largest = -INFINITY;
    for (size_t i = 0; i < plan->workload->reached; i++) {
        const rejuv_dist *law = plan->workload->levels.at[i].meshed;
        double speed;
        if (!law)
            continue;
        double log_age = look(law, z, &speed);
        if (!isfinite(log_age) || fabs(log(speed)) >= LOG_RANGE - 1)
            continue;
        double size = log_age - plan->log_time + log(plan->sharpness);
        double steps = size < 0 ? leeway(size) : rj_max(exp(-size), 1 / plan->sharpness);
        width = fmin(width, plan->step * steps * speed * exp(log_age));
        *largest = rj_max(*largest, size);
    }
    return width;
}

/* Whether the time that a law takes over a cell is what its speeds at both ends suggest. */
static bool is_even(const struct plan *plan, const rejuv_dist *law, double from, double to)
{
    double speeds[2];
    double log_ages[2] = {look(law, from, &speeds[0]), look(law, to, &speeds[1])};
    double rise = fabs(log_ages[1] - log_ages[0]);
    if (!isfinite(rise))
        return true;
    for (size_t end = 0; end < 2; end++) {
        double expected = fabs(to - from) / (speeds[end] * exp(log_ages[end]));
        if (fabs(log(expected / rise)) > plan->step * UNEVEN_STEPS)
            return false;
    }
    return true;
}

/* Where one part of a law gives way to the next, its speed changes abruptly. Narrows a cell there.
 */
static double narrow(const struct plan *plan, double z, double width)
{
    for (size_t i = 0; i < plan->workload->reached; i++) {
        const rejuv_dist *law = plan->workload->levels.at[i].meshed;
        while (law && law->part_count && fabs(width) > NARROWEST_CELL &&
               !is_even(plan, law, z, z + width))
            width /= 2;
    }
    return width;
}

static rejuv_status add_edge(struct rj_mesh *mesh, double z, rejuv_error **error)
{
    if (mesh->edges.count > MOST_CELLS)
        return RJ_FAIL(error, REJUV_ERROR_LIMIT,
                       "the lifetime laws are too steep to be followed in %d cells", MOST_CELLS);
    return RJ_PUSH(mesh->edges, z) ? REJUV_OK : RJ_FAIL_MEMORY(error);
}

static rejuv_status march_left(const struct plan *plan, struct rj_mesh *mesh, rejuv_error **error)
{
    double z = 0;
    for (;;) {
        RJ_TRY(add_edge(mesh, z, error));
        double largest;
        double width = width_for_ages(plan, z, &largest);
        double size = z - plan->log_hazard;
        if (rj_max(size, largest) < plan->log_neglect) {
            mesh->neglected = exp(size) + exp(largest);
            return REJUV_OK;
        }
        if (!(size < plan->log_neglect && isfinite(width)))
            width = rj_min(width, plan->step * leeway(size));
        z += narrow(plan, z, -width);
    }
}

static bool calls_back(const rejuv_workload *workload)
{
    bool found = false;
    for (size_t i = 0; i < workload->reached; i++)
        found |= rj_dist_calls_back(workload->levels.at[i].lifetime);
    return found;
}

static rejuv_status march_right(const struct plan *plan, struct rj_mesh *mesh, rejuv_error **error)
{
    double typical = rj_min(rj_workload_log_age(plan->workload, 0), plan->log_longest);
    if (typical == -INFINITY)
        return RJ_FAIL(error, REJUV_ERROR_LIMIT, "a lifetime is too short to compute with");
    double z = 0;
    double size = -1; /* the log of the share of a cycle's time that lies near z */
    double before = size;
    while (size > plan->log_neglect && exp(z) < LAST_HAZARD && size < LAST_HAZARD) {
        double largest;

        /* A wide cell lets too much through, so in a heavy tail the age must not grow faster. */
        double steps = rj_min(leeway(size / 2), plan->sharpness);
        z += narrow(plan, z, rj_min(steps * width_for_ages(plan, z, &largest), plan->step / 2));
        RJ_TRY(add_edge(mesh, z, error));
        before = size;
        size = rj_min(plan->log_longest, rj_workload_log_age(plan->workload, z)) - typical - exp(z);
    }
    if (isnan(size))
        return RJ_FAIL_LAW(error, calls_back(plan->workload));
    mesh->neglected += size < before - 1e-9 ? exp(size) / -expm1(size - before) : INFINITY;
    return REJUV_OK;
}

static rejuv_status fill_speeds(const rejuv_workload *workload, struct rj_mesh *mesh,
                                rejuv_error **error)
{
    if (!RJ_RESERVE(mesh->speeds, mesh->edges.count * workload->reached * RJ_STAGES))
        return RJ_FAIL_MEMORY(error);
    double *speed = mesh->speeds.at;
    for (const double *edge = mesh->edges.at; edge + 1 < mesh->edges.at + mesh->edges.count; edge++)
        for (size_t i = 0; i < workload->reached; i++)
            for (size_t stage = 0; stage < RJ_STAGES; stage++, speed++) {
                const rejuv_dist *law = workload->levels.at[i].meshed;
                *speed = 0;
                if (law)
                    look(law, edge[0] + rj_stage_places[stage] * (edge[1] - edge[0]), speed);
                if (isnan(*speed))
                    return RJ_FAIL_LAW(error, rj_dist_calls_back(law));
            }
    return REJUV_OK;
}

rejuv_status rj_mesh_build(const rejuv_workload *workload, const double *rates,
                           struct rj_accuracy accuracy, struct rj_mesh *mesh, rejuv_error **error)
{
    struct plan plan = make_plan(workload, rates, accuracy);
    mesh->edges.count = 0;
    RJ_TRY(march_left(&plan, mesh, error));
    qsort(mesh->edges.at, mesh->edges.count, sizeof *mesh->edges.at, rj_compare_doubles);
    RJ_TRY(march_right(&plan, mesh, error));
    mesh->neglected += plan.has_trace ? TRACE_HAZARD * exp(-plan.log_hazard) : 0;
    return fill_speeds(workload, mesh, error);
}

void rj_mesh_clear(struct rj_mesh *mesh)
{
    free(mesh->edges.at);
    free(mesh->speeds.at);
}
