#include "spare/inner.h"

#include "base/logs.h"

#define ROUGHEST 1e-2 /* a rule that aims lower could not tell its error */

void rj_inner_aim(const struct rj_scheme *scheme, double mass, struct rj_crossing *crossing)
{
    const struct rj_tuning *tuning = scheme->tuning;
    const struct rj_life *life = crossing->runs->life;
    crossing->lives = (struct rj_range){-INFINITY, INFINITY, 0};
    crossing->allowed = INFINITY;
    crossing->ease = 1;
    if (scheme->length == 0)
        return;
    double negligible = scheme->negligible / mass;
    if (crossing->target->wide && life->steady)
        crossing->lives = rj_life_range(life, negligible / 2);
    double share =
        rj_min(tuning->length.allowed * scheme->task->tolerance / (double)scheme->spares, ROUGHEST);
    crossing->allowed = rj_min(rj_max(tuning->length.slack * negligible, share), ROUGHEST);

    /* Counts go as a power of the digits. This is its tangent. */
    if (crossing->allowed > share)
        crossing->ease -= tuning->count.digits * (1 - log(crossing->allowed) / log(share));
}

double rj_inner_exponent(const struct rj_scheme *scheme, const struct rj_crossing *crossing,
                         size_t first)
{
    const double *ages = crossing->own ? crossing->runs->ages : crossing->origins;
    const struct rj_onset *onset = &crossing->law->onset;
    double youngest = rj_min(ages[first], ages[crossing->rows - 1]);
    double near = crossing->target->wide ? scheme->tuning->clipped.near_run
                                         : scheme->tuning->crowding.near_run;
    bool singular = youngest < near * crossing->length && onset->kind != RJ_ONSET_REGULAR &&
                    onset->exponent < RJ_SMOOTH_EXPONENT;
    return singular ? onset->exponent : INFINITY;
}

void rj_inner_choose(const struct rj_scheme *scheme, const struct rj_crossing *crossing,
                     double exponent, struct rj_inner *inner)
{
    const struct rj_crowding_tuning *orders = &scheme->tuning->crowding;
    const struct rj_estimate_tuning *margins = &scheme->tuning->margins;
    const struct rj_element *target = crossing->target;
    bool slow = target->rule->map.p + target->rule->map.q > 2 || crossing->law->onset.layer > 0;
    double smooth = crossing->own ? orders->inner_order : orders->plain_order;
    double order = orders->inner_order;
    double square = margins->square;
    if (target->wide) {
        smooth = scheme->tuning->clipped.smooth;
        order = scheme->tuning->clipped.inner_order;
        square = scheme->tuning->clipped.square;
    }
    inner->subtracts = exponent < smooth;
    inner->square = slow ? margins->crowded_square : square;
    inner->crowding = 1;
    if (inner->subtracts) {
        inner->crowding = rj_gauss_crowding(exponent + 1, order);
        inner->singular = rj_gauss_credit(margins->subtracted, inner->crowding * (exponent + 1));
    } else {
        inner->singular =
            rj_gauss_credit(crossing->own ? margins->within : margins->next, exponent);
    }
}

/* The nodes that the density needs, together with those that G does on a share of the target. */
static double joint_nodes(const struct rj_scheme *scheme, const struct rj_crossing *crossing,
                          unsigned crowding, double own, double share)
{
    double inherited = (crossing->target->wide ? scheme->tuning->clipped.inherited
                                               : scheme->tuning->count.inherited) *
                       (double)crossing->target->rule->count;
    return rj_max(crossing->ease * sqrt(own * own + crowding * share * inherited * inherited),
                  RJ_BUNDLE);
}

/* In a wide target, each row's rule covers only the times at which its run may end. */
static void lay_clipped(const struct rj_scheme *scheme, const struct rj_crossing *crossing,
                        size_t first, struct rj_inner *inner)
{
    const struct rj_clipped_tuning *tuning = &scheme->tuning->clipped;
    const struct rj_element *target = crossing->target;
    const struct rj_life *life = crossing->runs->life;
    const struct rj_phase *phase = &crossing->runs->unit->first;
    struct rj_bundle bundle = {NULL, crossing->origins + first, crossing->length};
    struct rj_density_shape shape = {
        .from = inner->subtracts ? -INFINITY : phase->age + phase->pace * crossing->lives.from,
        .to = phase->age + phase->pace * crossing->lives.to,
        .peak =
            life->steady ? phase->age + phase->pace * life->quantiles[RJ_QUANTILES / 2] : INFINITY,
        .scale = life->scale * crossing->length / target->width,
        .grading = tuning->tail,
    };
    struct rj_cover extent =
        scheme->kernels->spectral->clip(&bundle, &shape, inner->starts, inner->ends);
    double own = rj_nodes_wanted(scheme, &tuning->inner, inner->crowding - 1, extent.scales);
    bool empty = inner->plain && extent.share == 0;
    inner->nodes = empty ? 0 : joint_nodes(scheme, crossing, inner->crowding, own, extent.share);
    double factor = crossing->ease * target->fineness * (1 + target->shortfall);
    inner->plain &= factor * rj_nodes_wanted(scheme, &tuning->inner, 0, extent.all_scales) <=
                    (double)target->rule->count;
}

void rj_inner_lay(const struct rj_scheme *scheme, const struct rj_crossing *crossing, size_t first,
                  struct rj_inner *inner)
{
    const struct rj_count_tuning *tuning = &scheme->tuning->count;
    const struct rj_element *target = crossing->target;
    inner->plain = !crossing->own && !inner->subtracts;
    inner->nodes = (double)target->rule->count;
    if (inner->plain && !target->wide)
        return;
    for (size_t i = 0; i < RJ_BUNDLE; i++) {
        inner->starts[i] = crossing->own ? target->rule->points[first + i] : 0;
        inner->ends[i] = 1;
    }
    if (target->wide) {
        lay_clipped(scheme, crossing, first, inner);
        return;
    }
    double own = rj_nodes_wanted(scheme, &tuning->inner, inner->crowding - 1,
                                 target->width / crossing->runs->life->scale);
    own *= crossing->law->onset.kind == RJ_ONSET_FLAT ? tuning->flat_inner : 1;
    inner->nodes = joint_nodes(scheme, crossing, inner->crowding, own, 1);
}
