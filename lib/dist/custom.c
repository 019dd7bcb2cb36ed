/* A caller's own law, given by its cumulative hazard and hazard. */
#include "base/array.h"
#include "dist/dist.h"

#include <math.h>

/* dist->extra */
struct callbacks {
    rejuv_dist_fn cumulative_hazard, hazard, inverse;
    void *user;
    rejuv_release_fn release;
};

static rejuv_status prepare(rejuv_dist *dist, rejuv_error **error)
{
    dist->calls_back = true;
    dist->extra = rj_array_new(1, sizeof(struct callbacks));
    return dist->extra ? REJUV_OK : RJ_FAIL_MEMORY(error);
}

static void release_user(rejuv_dist *dist)
{
    const struct callbacks *callbacks = dist->extra;
    if (callbacks->release)
        callbacks->release(callbacks->user);
}

/* Keeps the promise that a callback sees only finite arguments; infinity gives infinity. */
static void call(const rejuv_dist *dist, rejuv_dist_fn function, size_t count, const double *in,
                 double *out)
{
    const struct callbacks *callbacks = dist->extra;
    double finite[RJ_BATCH] = {0};
    for (size_t i = 0; i < count; i++) {
        finite[i] = isfinite(in[i]) ? in[i] : 1;
        out[i] = NAN;
    }
    bool failed = count && function(callbacks->user, count, finite, out) != 0;
    for (size_t i = 0; i < count; i++)
        out[i] = failed || out[i] < 0 ? NAN : isfinite(in[i]) ? out[i] : in[i];
}

static void log_hazard(const rejuv_dist *dist, size_t count, const double *ages, double *out)
{
    call(dist, ((const struct callbacks *)dist->extra)->hazard, count, ages, out);
    dist->kernels->log(count, out, out);
}

static void log_cumulative_hazard(const rejuv_dist *dist, size_t count, const double *ages,
                                  double *out)
{
    call(dist, ((const struct callbacks *)dist->extra)->cumulative_hazard, count, ages, out);
    dist->kernels->log(count, out, out);
}

static void log_density(const rejuv_dist *dist, size_t count, const double *ages, double *out)
{
    double hazards[RJ_BATCH];
    call(dist, ((const struct callbacks *)dist->extra)->cumulative_hazard, count, ages, hazards);
    log_hazard(dist, count, ages, out);
    for (size_t i = 0; i < count; i++)
        out[i] = isinf(hazards[i]) ? -INFINITY : out[i] - hazards[i];
}

static void age(const rejuv_dist *dist, size_t count, const double *log_hazards, double *out)
{
    const struct callbacks *callbacks = dist->extra;
    if (callbacks->inverse) {
        double hazards[RJ_BATCH];
        dist->kernels->exp(count, log_hazards, hazards);
        call(dist, callbacks->inverse, count, hazards, out);
        return;
    }
    for (size_t i = 0; i < count; i++)
        out[i] = rj_dist_search_age(dist, log_hazards[i], 1);
}

static double hazard_at_zero(const rejuv_dist *dist)
{
    double hazard;
    call(dist, ((const struct callbacks *)dist->extra)->hazard, 1, &(const double){0}, &hazard);
    return hazard;
}

static const struct rj_law custom = {
    .name = "custom",
    .prepare = prepare,
    .release = release_user,
    .log_density = log_density,
    .log_hazard = log_hazard,
    .log_cumulative_hazard = log_cumulative_hazard,
    .age = age,
    .hazard_at_zero = hazard_at_zero,
};

rejuv_status rejuv_dist_new_custom(rejuv_dist_fn cumulative_hazard, rejuv_dist_fn hazard,
                                   rejuv_dist_fn inverse, void *user, rejuv_release_fn release,
                                   rejuv_dist **dist, rejuv_error **error)
{
    RJ_REQUIRE(cumulative_hazard);
    RJ_REQUIRE(hazard);
    RJ_TRY(rj_dist_new(&custom, 0, NULL, dist, error));
    *(struct callbacks *)(*dist)->extra =
        (struct callbacks){cumulative_hazard, hazard, inverse, user, release};
    return REJUV_OK;
}
