#include "spare/refine.h"

#include "base/logs.h"
#include "spare/mesh.h"

#define LEAST_GROWTH 1.25 /* of the inner nodes, which is the step between two of their rules */

#define LEVELLED 0.25 /* of the charge that is refined: one so near would be next */

enum {
    /* A rule of 16 nodes does not feel a singularity that is a seventh of its width away. */
    SINGULAR_PARTS = 8,
    STRONG_CROWDING = 4,
};

/* Equal neighbours that are all charged at least so much get the mean, so that they stay equal. */
static void level_charges(const struct rj_scheme *scheme, double least)
{
    struct rj_element *elements = scheme->elements;
    for (size_t first = 0, end = 1; first < scheme->count; first = end++) {
        double error = elements[first].error;
        double inner_error = elements[first].inner_error;
        if (error + inner_error < least)
            continue;
        for (; end < scheme->count && rj_elements_alike(&elements[first], &elements[end]) &&
               elements[end].error + elements[end].inner_error >= least;
             end++) {
            error += elements[end].error;
            inner_error += elements[end].inner_error;
        }
        for (size_t i = first; i < end; i++) {
            elements[i].error = error / (double)(end - first);
            elements[i].inner_error = inner_error / (double)(end - first);
        }
    }
}

/* The sum of the charges up to `most`, and how many exceed it. */
static double sum_charges(const struct rj_scheme *scheme, double most, size_t *exceeding)
{
    double sum = 0;
    *exceeding = 0;
    for (size_t i = 0; i < 2 * scheme->count; i++) {
        const struct rj_element *element = &scheme->elements[i / 2];
        double error = i % 2 ? element->inner_error : element->error;
        sum += error > most ? 0 : error;
        *exceeding += error > most;
    }
    return sum;
}

struct aim {
    double most;  /* the charge above which a rule is refined */
    double share; /* the error that it may have then */
};

/* A finer rule gains digits, so only the worst few need one. */
static struct aim take_aim(const struct rj_scheme *scheme, double allowed)
{
    double kept = scheme->tuning->count.kept * allowed;
    for (double most = kept;; most /= 2) {
        size_t exceeding;
        double sum = sum_charges(scheme, most, &exceeding);
        if (sum <= kept)
            return (struct aim){most, rj_min((allowed - sum) / (double)exceeding, most)};
    }
}

/* By what factor the nodes must grow, as the digits are about in proportion to them. */
static double growth(const struct rj_scheme *scheme, double error, double allowed, double value)
{
    double reached = rj_max(log(value / rj_max(error, allowed)), 0) + M_LN10;
    double wanted = log(scheme->tuning->count.aim * value / allowed) + M_LN10;
    return rj_min(pow(wanted / reached, scheme->tuning->count.refine), 2);
}

/* Gives an element more nodes by a factor, in two parts if they would be too many for one. */
static rejuv_status resolve_again(struct rj_scheme *scheme, const struct rj_element *element,
                                  double factor, bool splits)
{
    const struct rj_tuning *tuning = scheme->tuning;
    struct rj_beta_map map = element->rule->map;
    double nodes = (double)element->rule->count;
    double count = rj_max(factor * nodes, nodes + 1);
    double most = map.p + map.q > 2 ? tuning->count.split_crowded : tuning->count.split_plain;
    size_t parts = 1;
    if (splits || count > rj_min(element->wide ? tuning->wide.split : most, RJ_MOST_NODES))
        parts = map.p >= STRONG_CROWDING && map.q == 1 ? SINGULAR_PARTS : 2;
    for (size_t first = 0, end = 1; first < parts; first = end, end = parts) {
        struct rj_element part = rj_mesh_parts(element, first, end, parts);
        struct rj_crowding crowding = rj_crowding_find(scheme, &part);
        bool singular = parts == SINGULAR_PARTS && first == 0;
        part.fineness = parts > 1 ? sqrt(part.fineness) : part.fineness;
        RJ_TRY(
            rj_mesh_resolve(scheme, &part, &crowding, parts > 1 && !singular ? count / 2 : count));
    }
    return REJUV_OK;
}

static rejuv_status refine_element(struct rj_scheme *scheme, struct rj_element element,
                                   struct aim aim, double value)
{
    bool splits = false; /* as its inner rules can grow no more */
    if (element.inner_error > aim.most) {
        element.fineness *=
            rj_max(growth(scheme, element.inner_error, aim.share, value), LEAST_GROWTH);
        splits = (element.wide && element.full) ||
                 element.fineness * (double)element.rule->count > RJ_MOST_NODES;
    }
    if (!splits && element.error <= aim.most)
        return rj_mesh_append(scheme, &element);
    return resolve_again(scheme, &element, growth(scheme, element.error, aim.share, value), splits);
}

rejuv_status rj_refine(struct rj_scheme *scheme, double allowed, double value)
{
    if (rj_scheme_is_even(scheme))
        level_charges(scheme, LEVELLED * take_aim(scheme, allowed).most);
    struct aim aim = take_aim(scheme, allowed);
    size_t count = scheme->count;
    const struct rj_element *old = scheme->elements;
    RJ_TRY(rj_mesh_open(scheme, 2 * count));
    for (size_t i = 0; i < count; i++)
        RJ_TRY(refine_element(scheme, old[i], aim, value));
    rj_mesh_close(scheme);
    return REJUV_OK;
}
