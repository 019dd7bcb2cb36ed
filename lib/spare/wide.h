/* Where the elements of a long gate may be wider than a single run allows. */
#ifndef RJ_SPARE_WIDE_H
#define RJ_SPARE_WIDE_H

#include "spare/scheme.h"

/* Sets the scheme's sums, from its lives. */
void rj_wide_measure(struct rj_scheme *scheme);

struct rj_widening {
    size_t parts; /* 0 if no wide element will do */
    double nodes;
};

/* The widest element that starts with part `first`, of a stretch that is cut into `count`. */
struct rj_widening rj_wide_find(const struct rj_scheme *scheme, const struct rj_element *stretch,
                                size_t first, size_t count);

#endif
