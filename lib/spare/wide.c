/*
 * At a time from which n runs fit into the rest of a stretch, G is the law of a sum of about n runs
 * or else level, whichever hand-over it belongs to. Such a sum varies sqrt(n) times as slowly as
 * one run. So the elements of a long gate widen with their distance from the end of the stretch.
 * Their rules resolve G, and the densities within them take rules of their own.
 */
#include "spare/wide.h"

#include "base/logs.h"
#include "spare/lives.h"

#define SIMILAR 3.0 /* fits of one software have lives and scales within this factor */

#define FEW_LIVES 1.5 /* a steep law has ended by so many medians */

enum {
    SHARERS = 12 /* of a block, from which on building it costs less than applying it */
};

/* In scales of the sharpest density: a rule of the most nodes then has one on each. */
#define WIDEST (RJ_MOST_NODES / M_PI_2)

static bool is_compound(const struct rj_unit *unit)
{
    bool found = unit->standby && unit->standby->part_count;
    for (size_t i = 0; i <= unit->changes.count; i++)
        found |= rj_unit_phase(unit, i)->law->part_count > 0;
    return found;
}

/* What the spares have in common. */
struct survey {
    double life, shortest, longest;   /* of their medians: the mean, and the extremes */
    double scale, sharpest, broadest; /* the same of their scales, with the harmonic mean */
    bool steady, cold;
    bool paced;    /* each that is warm waits on its own law, slowed down */
    bool compound; /* some law has several parts */
};

static struct survey survey_spares(const struct rj_scheme *scheme)
{
    struct survey all = {
        .shortest = INFINITY, .sharpest = INFINITY, .steady = true, .cold = true, .paced = true};
    double rates = 0;
    for (size_t k = 1; k <= scheme->spares; k++) {
        const struct rj_life *life = &scheme->lives[k];
        const struct rj_unit *unit = scheme->units[k];
        all.life += rj_life_median(life);
        rates += 1 / life->bulk;
        if (k > 1 && life->kind == life[-1].kind)
            continue;
        all.longest = rj_max(all.longest, rj_life_median(life));
        all.shortest = rj_min(all.shortest, rj_life_median(life));
        all.broadest = rj_max(all.broadest, life->bulk);
        all.sharpest = rj_min(all.sharpest, life->bulk);
        all.steady &= life->steady;
        all.cold &= !unit->standby;
        all.paced &= !unit->standby || !isnan(rj_dist_pace_to(unit->first.law, unit->standby));
        all.compound |= is_compound(unit);
    }
    all.life /= (double)scheme->spares;
    all.scale = (double)scheme->spares / rates;
    return all;
}

/*
 * The coefficients of G cannot show a part that is both faint and sharp. A sum of similar runs has
 * none, except near the end, where one warm spare may have outlasted the others on standby. Unlike
 * spares all count as the longest and sharpest of them, and with a compound law no element is wide.
 */
void rj_wide_measure(struct rj_scheme *scheme)
{
    const struct rj_tuning *tuning = scheme->tuning;
    struct survey all = survey_spares(scheme);
    bool similar = all.longest < SIMILAR * all.shortest && all.broadest < SIMILAR * all.sharpest;
    size_t kinds = scheme->lives[scheme->spares].kind + 1;
    double smooth_until =
        all.cold || kinds == 1 ? scheme->span : scheme->span - FEW_LIVES * all.longest;
    scheme->sums = (struct rj_run_sums){
        .widens = !all.compound && !is_compound(scheme->units[0]),
        .similar = similar,
        .life = similar ? all.life : all.longest,
        .scale = similar ? all.scale : all.sharpest,
        .standby = (all.paced ? tuning->wide.standby : tuning->count.outer.slope) /
                   scheme->features[RJ_FEATURE_STANDBY].scale,
        .most_nodes =
            SHARERS * kinds <= scheme->spares ? tuning->wide.most_shared : tuning->wide.most,
        .least = all.cold ? tuning->wide.least_cold : tuning->wide.least_warm,
        .smooth_until = similar && all.steady ? smooth_until : 0,
    };
}

/* About how long a spare runs that takes over at that time. */
static double run_from(const struct rj_scheme *scheme, double time)
{
    const struct rj_run_sums *sums = &scheme->sums;
    size_t spare = (scheme->spares + 1) / 2;
    double spent = sums->similar ? rj_time_spent(scheme->units[spare], time) /
                                       rj_life_median(&scheme->lives[spare])
                                 : 0;
    return rj_max(sums->life * (1 - spent), scheme->tuning->wide.shortest * sums->scale);
}

/* The nodes for a width that leaves some time in its stretch, where runs are about so long. */
static double nodes_for(const struct rj_scheme *scheme, double width, double left, double run,
                        double primary)
{
    const struct rj_wide_tuning *tuning = &scheme->tuning->wide;
    double runs =
        rj_min((left + tuning->inside * width) / run, tuning->most_runs * (double)scheme->spares);
    double sum = scheme->sums.scale * sqrt(tuning->breadth + tuning->each_run * runs);
    double last = tuning->last * rj_life_tail_scale(&scheme->lives[scheme->spares],
                                                    left + scheme->sums.life - run, tuning->relief);
    double rate = (scheme->flat ? tuning->flat : 1) / rj_min(sum, rj_min(primary, last)) +
                  scheme->sums.standby + tuning->whole / scheme->span;
    return scheme->effort * (tuning->base + width * rate);
}

/* It never holds the first part or the last, where the nodes may crowd. */
struct rj_widening rj_wide_find(const struct rj_scheme *scheme, const struct rj_element *stretch,
                                size_t first, size_t count)
{
    const struct rj_wide_tuning *tuning = &scheme->tuning->wide;
    struct rj_widening found = {0, 0};
    double part = stretch->width / (double)count;
    double from = stretch->from + (double)first * part;
    double rest = (double)(count - first);
    double most = rj_min(rj_min(rest - 1, tuning->reach * (double)first),
                         WIDEST * scheme->features[RJ_FEATURE_BETWEEN].scale / part);
    if (most < 2)
        return found;
    double run = run_from(scheme, from + part);
    double primary = tuning->primary * rj_life_tail_scale(&scheme->lives[0], from, tuning->relief);
    double step = rj_scheme_is_even(scheme) ? tuning->step : 1;
    for (size_t parts = 2; (double)parts <= most;
         parts = (size_t)rj_max(step * (double)parts, (double)parts + 1)) {
        double nodes =
            nodes_for(scheme, (double)parts * part, (rest - (double)parts) * part, run, primary);
        if (!(nodes <= scheme->sums.most_nodes))
            break;
        found = (struct rj_widening){parts, rj_max(nodes, RJ_REGULAR_NODES)};
    }
    return found;
}
