/*
 * The constants of collocation that theory does not fix. bench/tune.c finds them: it minimises the
 * work on random gates, while every estimate must cover its error with room to spare. Its search is
 * local, and its optimum is flat.
 */
#ifndef RJ_SPARE_TUNING_H
#define RJ_SPARE_TUNING_H

#include "quad/gauss.h"

/*
 * The first guess at the nodes of a rule, for nine digits:
 *
 *     base + crowding (p + q - 2) + slope (width / the scale of the integrand)
 */
struct rj_node_count {
    double base, crowding, slope;
};

/* The scale on which a density varies, from the spread between its two middle quantiles. */
struct rj_scale_tuning {
    double skew;       /* a law gains this share for each spread that its median is short of */
    double flat_skew;  /* or this, if it starts flatter than any power, and so has a steep flank */
    double most_skew;  /* up to this factor */
    double tail;       /* it loses this share for each time that its upper quantiles draw apart */
    double most_tail;  /* counting no more times than this */
    double grading;    /* away from its peak, it grows by this share of the distance */
    double other_laws; /* the share of their rates that other laws add to the greatest */
};

/* Where the nodes crowd. Distances are shares of an element's width. */
struct rj_crowding_tuning {
    double order;       /* an end is crowded until its exponent is this large */
    double flat_order;  /* or this, if some law is flatter than any power */
    double inner_order; /* the same, for the start of a spare's run */
    double plain_order; /* from this exponent on, the next element's own rule does for a run */
    double rare;        /* hand-overs are rare at a start with this exponent, for nine digits */
    double near_start;  /* a singularity counts as at the start if it is this far before it */
    double near_end;    /* or as at the end, if this far after it for each degree of the start's */
    double near_run;    /* or as at the start of a run */
};

/* How many nodes there are. */
struct rj_count_tuning {
    struct rj_node_count outer, inner;
    double whole;      /* more for an element that spans all the time, and so a whole power of it */
    double stretch;    /* the share by which each degree of crowding stretches the middle */
    double fewest;     /* for an element that is only a part of its stretch */
    double flat_inner; /* the factor on the inner nodes for a flat law */
    double inherited;  /* the inner nodes for each outer one */
    double most_plain, most_crowded;   /* an element that would need more is halved */
    double split_plain, split_crowded; /* the same, when it is refined */
    double digits;                     /* counts go as this power of the digits wanted */
    double refine;   /* and when refined, as this power of those wanted over those reached */
    double aim;      /* refining aims so many times below the error allowed */
    double kept;     /* the rules that it leaves alone have at most this share of that */
    double expected; /* what is negligible is so beside this unreliability, until that is known */
};

/* The margins of the error estimate. Each is a factor on what it names. */
struct rj_estimate_tuning {
    struct rj_gauss_margins outer;
    double uneven;         /* the error that an even mass would have in place of the true one */
    double aliasing;       /* the product of the last coefficients of mass and G */
    double square;         /* the square of the last coefficients of a spare's density */
    double crowded_square; /* the same in a crowded element or over a layer: they fall slowly */
    double least;          /* the least fall that is taken as shown */
    double subtracted;     /* the error of a singular start, once G is subtracted there */
    double within, next;   /* or if it is not: within the run's own element, or just before one */
};

/* What differs in a long gate, where each further pass costs more than a few nodes do. */
struct rj_long_tuning {
    double few;        /* a gate is long if it has more spares than this */
    double effort;     /* the factor on its nodes, for each factor of e in spares beyond those */
    double start, end; /* more nodes for each such factor, where they are crowded */
    double allowed;    /* the error of an inner rule, in equal shares of the tolerance */
    double slack;      /* or in negligible chances, where a hand-over has that little mass */
    double expected;   /* in place of the unreliability of that name */
};

/* Where elements are wide. Counts are for nine digits, and a scale is the width of one node. */
struct rj_wide_tuning {
    double base;          /* the nodes of any */
    double whole;         /* more for one that would span all the time */
    double standby;       /* and for each scale of a standby law that is its spare's, slowed down */
    double breadth;       /* the square of G's scale over that of a run, with no time left */
    double each_run;      /* more for each run that fits into that time */
    double flat;          /* the factor on the nodes for that scale, with a flat law */
    double inside;        /* the share of an element's own width that counts as time left */
    double shortest;      /* a run lasts at least so many of its scales */
    double most_runs;     /* no more count than this share of the spares */
    double primary, last; /* the factors on the scales in the tails of those units' lives */
    double relief;        /* as rj_life_tail_scale() takes it */
    double reach;         /* no element is wider than so many times the stretch before it */
    double step;          /* the factor between the widths of an even mesh */
    double most;          /* of the nodes, if the spares differ */
    double most_shared;   /* or if most of them share their blocks */
    double split;         /* an element that would need more is halved, when it is refined */
    double least_cold;    /* in place of the outer margin, for similar cold spares */
    double least_warm;    /* and for warm ones */
};

/* The inner rules within wide elements, in place of those of the same names. */
struct rj_clipped_tuning {
    struct rj_node_count inner;
    double inherited, near_run, inner_order;
    double smooth; /* from this exponent on, no rule subtracts */
    double tail;   /* past its peak, a density's scale grows by this share of the distance */
    double square; /* the margin of that name */
    double edge;   /* the margin on the two terms next to a singular start */
};

struct rj_tuning {
    struct rj_scale_tuning scale;
    struct rj_crowding_tuning crowding;
    struct rj_count_tuning count;
    struct rj_estimate_tuning margins;
    struct rj_long_tuning length;
    struct rj_wide_tuning wide;
    struct rj_clipped_tuning clipped;
};

extern const struct rj_tuning rj_tuning;

#endif
