/* Making, comparing and freeing laws. */
#include "dist/dist.h"

#include "base/hash.h"
#include "base/names.h"

#include <math.h>
#include <stdlib.h>

static const struct rj_law *const laws[] = {
    &rj_exponential, &rj_weibull,         &rj_lognormal, &rj_gamma,
    &rj_loglogistic, &rj_hypoexponential, &rj_mixture,   &rj_competing,
};

rejuv_status rj_law_find(const char *name, const struct rj_law **law, rejuv_error **error)
{
    const char *names[RJ_LENGTH(laws)];
    for (size_t i = 0; i < RJ_LENGTH(names); i++)
        names[i] = laws[i]->name;
    size_t found;
    RJ_TRY(rj_name_choose("law", name, names, RJ_LENGTH(names), &found, error));
    *law = laws[found];
    return REJUV_OK;
}

rejuv_status rj_dist_new(const struct rj_law *law, size_t count, const double *parameters,
                         rejuv_dist **dist, rejuv_error **error)
{
    if (!dist)
        return RJ_FAIL(error, REJUV_ERROR_ARGUMENT, "rejuv_dist_new_%s: dist is NULL", law->name);
    rejuv_dist *made = calloc(1, sizeof *made + count * sizeof *parameters);
    if (!made)
        return RJ_FAIL_MEMORY(error);
    atomic_init(&made->owners, 1);
    made->law = law;
    made->steepness = INFINITY;
    made->parameter_count = count;
    for (size_t i = 0; i < count; i++)
        made->parameters[i] = parameters[i];

    rejuv_status status = rj_kernels_select(&made->kernels, error);
    if (!status)
        status = law->prepare(made, error);
    if (status)
        free(made);
    else
        *dist = made;
    return status;
}

rejuv_dist *rj_dist_keep(const rejuv_dist *dist)
{
    if (dist)
        rj_owners_add(&dist->owners);
    return (rejuv_dist *)dist;
}

/* NOLINTBEGIN(misc-no-recursion): parts nest less deep than REJUV_MAX_PARTS */
void rejuv_dist_free(rejuv_dist *dist)
{
    if (!dist || !rj_owners_drop(&dist->owners))
        return;
    if (dist->law->release)
        dist->law->release(dist);
    for (size_t k = 0; k < dist->part_count; k++)
        rejuv_dist_free(dist->parts[k]);
    free(dist->parts);
    free(dist->extra);
    free(dist);
}

uint64_t rj_hash_law(uint64_t hash, const rejuv_dist *dist)
{
    hash = rj_hash_text(hash, dist ? dist->law->name : "none");
    if (!dist)
        return hash;
    if (dist->part_count)
        hash = rj_mix(hash + dist->part_count);
    for (size_t k = 0; k < dist->part_count; k++)
        hash = rj_hash_law(hash, dist->parts[k]);
    return dist->recipe ? rj_mix(hash + dist->recipe)
                        : rj_hash_numbers(hash, dist->parameter_count, dist->parameters);
}

bool rj_dist_same_parameters(const rejuv_dist *a, const rejuv_dist *b)
{
    if (a->law != b->law || a->parameter_count != b->parameter_count ||
        a->part_count != b->part_count)
        return false;
    for (size_t i = 0; i < a->parameter_count; i++)
        if (a->parameters[i] != b->parameters[i])
            return false;
    for (size_t k = 0; k < a->part_count; k++)
        if (a->parts[k] != b->parts[k] && !rj_dist_same_parameters(a->parts[k], b->parts[k]))
            return false;
    return a->parameter_count + a->part_count > 0;
}
/* NOLINTEND(misc-no-recursion) */

const char *rejuv_dist_type(const rejuv_dist *dist)
{
    return dist ? dist->law->name : NULL;
}

size_t rejuv_dist_parameter_count(const rejuv_dist *dist)
{
    return dist ? dist->parameter_count : 0;
}

double rejuv_dist_parameter(const rejuv_dist *dist, size_t index)
{
    return dist && index < dist->parameter_count ? dist->parameters[index] : NAN;
}
