/* What collocation must know of the units: when they can fail, and how fast their densities vary.
 */
#ifndef RJ_SPARE_LIVES_H
#define RJ_SPARE_LIVES_H

#include "spare/scheme.h"

#define RJ_RAREST 1.12859e-19 /* the chance of failing before the first quantile */

enum {
    RJ_QUANTILES = 16
};

/* How long a unit lasts when active. */
struct rj_life {
    double quantiles[RJ_QUANTILES]; /* as times, were it active all along */
    double scale;                   /* on which its density varies, as a time */
    double bulk;                    /* the same, but for a layer at its start */
    bool peaked;                    /* it varies fast only near its median */
    bool steady;                    /* its law does not change */
    size_t kind;                    /* the same for neighbouring spares that behave alike */
};

/* Sets the scheme's lives and features. */
rejuv_status rj_lives_measure(struct rj_scheme *scheme);

struct rj_range {
    double from, to;
    double beyond; /* the chance of failing before it, and that of failing after it */
};

/* The narrowest range of a life's quantiles that leaves out at most `chance` at either end. */
struct rj_range rj_life_range(const struct rj_life *life, double chance);

static inline double rj_life_median(const struct rj_life *life)
{
    return (life->quantiles[RJ_QUANTILES / 2 - 1] + life->quantiles[RJ_QUANTILES / 2]) / 2;
}

/*
 * The scale on which a density falls at a time, or at its median if that is later. Each quantile
 * beyond needs fewer digits, which counts as a factor of `relief`.
 */
double rj_life_tail_scale(const struct rj_life *life, double time, double relief);

/* How much of its life a steady spare has spent if it takes over at that time, as a time. */
double rj_time_spent(const struct rj_unit *unit, double time);

/* Sets for each hand-over the time after which G is negligible, but for the chance returned. */
double rj_lives_find_latest(const struct rj_scheme *scheme, double *times);

#endif
