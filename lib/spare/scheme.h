/*
 * What the steps of collocation share. Times count from when the units were seen. Hand-over k is
 * the moment at which units 0 to k have all run out, and spare k + 1 takes over if it is alive.
 *
 * A step fails with REJUV_ERROR_LIMIT where the method does not serve, or else without memory.
 */
#ifndef RJ_SPARE_SCHEME_H
#define RJ_SPARE_SCHEME_H

#include "spare/collocation.h"

/* A power of at least this exponent is smooth to rounding under any rule. */
#define RJ_SMOOTH_EXPONENT 12.0

/* A stretch of time over which the integrands vary on some scale. */
struct rj_feature {
    double from, to, scale;
};

enum rj_feature_cause {
    RJ_FEATURE_PRIMARY,
    RJ_FEATURE_BETWEEN, /* the spares before the last */
    RJ_FEATURE_LAST,
    RJ_FEATURE_STANDBY,
    RJ_FEATURES
};

/* What a long gate's wide elements go by. */
struct rj_run_sums {
    bool widens;        /* there may be some */
    bool similar;       /* no spare is far longer or sharper than the others */
    double life, scale; /* of a spare */
    double standby;     /* the nodes that standby laws take in a unit of time */
    double most_nodes;
    double smooth_until; /* up to this time, G has no faint, sharp part */
    double least;        /* as in rj_gauss_trust, for the elements there */
};

/* A stretch of time in which no law changes, with a Gauss rule on it. */
struct rj_element {
    double from, to, width;
    bool opens, closes; /* it starts at 0 or a change of law; it ends at one or the time asked */
    bool wide;          /* its rule resolves G, but not the density of a single run */
    bool full;          /* some inner rule within it has the most nodes that there are */
    const struct rj_gauss *rule;
    struct rj_gauss_trust trust;
    size_t first;               /* of its nodes, among those of the mesh */
    double fineness;            /* the factor on the first guess at the inner nodes within it */
    double shortfall;           /* the share by which that has proved too few for some block */
    struct rj_source **sources; /* for each kind of spare; NULL until one is needed */
    double error, inner_error;  /* the shares of the estimate that its own and those nodes cause */
};

/* Whether a cold spare cannot tell them apart. */
static inline bool rj_elements_alike(const struct rj_element *a, const struct rj_element *b)
{
    return a->rule == b->rule && a->width == b->width && a->wide == b->wide;
}

struct rj_scheme {
    struct rj_collocation_task *task;
    const struct rj_tuning *tuning;
    const struct rj_kernels *kernels;
    const struct rj_unit *const *units;
    size_t spares;
    double seen, span;
    double effort; /* the factor on node counts for the digits wanted */
    double length; /* the logarithm of the spares over a few; above 0 only in a long gate */

    struct rj_life *lives;
    struct rj_feature features[RJ_FEATURES];
    struct rj_run_sums sums;
    bool flat; /* some law starts flatter than any power */

    /* The mesh, which all hand-overs share. One more element marks where its nodes end. */
    size_t count;
    struct rj_element *elements;
    bool widened; /* some were laid wide */

    /* By their level, and made when first needed. These rules crowd only towards their start. */
    const struct rj_gauss *rules[RJ_LEGENDRE_LEVELS][RJ_MOST_CROWDING];
    const double *lagrange[RJ_LEGENDRE_LEVELS];

    double negligible; /* the chance that the runs from one element may leave out */
    double neglected;  /* a bound on all that the latest pass left out */
};

/* A cold spare has equal blocks between equal elements, which saves more than fitting each does. */
static inline bool rj_scheme_is_even(const struct rj_scheme *scheme)
{
    return scheme->spares > 1 && !scheme->units[1]->standby && !scheme->units[1]->changes.count;
}

static inline void *rj_scheme_take(const struct rj_scheme *scheme, size_t count, size_t size)
{
    return rj_arena_take(scheme->task->arena, count * size);
}

/* The first guess at the nodes of a rule, for an interval of so many scales of its integrand. */
static inline double rj_nodes_wanted(const struct rj_scheme *scheme,
                                     const struct rj_node_count *formula, unsigned crowding,
                                     double scales)
{
    return scheme->effort *
           (formula->base + formula->crowding * crowding + formula->slope * scales);
}

#endif
