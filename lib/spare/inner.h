/* The rules by which the rows of a block integrate a spare's density. */
#ifndef RJ_SPARE_INNER_H
#define RJ_SPARE_INNER_H

#include "spare/runs.h"

/* The runs from one element within another. */
struct rj_crossing {
    const struct rj_runs *runs;
    const rejuv_dist *law;
    struct rj_element *target;
    bool own; /* the two are the same */
    size_t rows;
    double length;                 /* of the target, in age */
    double origins[RJ_MOST_NODES]; /* the ages at its start, or what they would have been */
    double wholes[RJ_MOST_NODES];  /* the chances of ending within it, if a rule subtracts */

    /* What rj_inner_aim() sets. */
    struct rj_range lives; /* the rules may leave out the runs that are shorter or longer */
    double allowed;        /* the error of a row, where G is 1 */
    double ease;           /* the factor on the nodes, for fewer digits than usual */
};

/* How a bundle of rows is integrated, and how its last coefficients tell the error. */
struct rj_inner {
    bool subtracts;
    unsigned crowding;
    double square;   /* the margin on their square */
    double singular; /* the share of them that a singular start leaves as error */

    bool plain;   /* the target's own rule should do */
    double nodes; /* the first guess at those of another; 0 if no run ends in the target */
    double starts[RJ_BUNDLE], ends[RJ_BUNDLE]; /* of that rule, in the target's variable */
};

/* Sets how exact the rules must be, for hand-overs with up to that mass on the source. */
void rj_inner_aim(const struct rj_scheme *scheme, double mass, struct rj_crossing *crossing);

/* The density's exponent where the runs from `first` on enter the target; infinite if regular. */
double rj_inner_exponent(const struct rj_scheme *scheme, const struct rj_crossing *crossing,
                         size_t first);

/* Sets what depends on that exponent alone. */
void rj_inner_choose(const struct rj_scheme *scheme, const struct rj_crossing *crossing,
                     double exponent, struct rj_inner *inner);

/* Sets the rest, for the bundle of rows from `first` on. */
void rj_inner_lay(const struct rj_scheme *scheme, const struct rj_crossing *crossing, size_t first,
                  struct rj_inner *inner);

#endif
