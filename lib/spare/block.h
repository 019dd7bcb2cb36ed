/* The part of a spare's matrix from G after it on one element, to G before it on another. */
#ifndef RJ_SPARE_BLOCK_H
#define RJ_SPARE_BLOCK_H

#include "spare/runs.h"

struct rj_block {
    bool inner;     /* it has rules of its own, and not its target's */
    bool full;      /* one of them has the most nodes that there are */
    double clipped; /* the chance of the shortest and the longest runs, which they may leave out */
    struct rj_rule_matrix matrix;
};

/*
 * Builds the block of the runs from `source` that end in `target`, for hand-overs with up to that
 * mass on the source. Fails only without memory.
 */
rejuv_status rj_block_build(struct rj_scheme *scheme, const struct rj_runs *runs, double mass,
                            const struct rj_element *source, struct rj_element *target,
                            struct rj_block *block);

#endif
