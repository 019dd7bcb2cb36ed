/* More nodes for the elements that collocation's estimate charges most. */
#ifndef RJ_SPARE_REFINE_H
#define RJ_SPARE_REFINE_H

#include "spare/scheme.h"

/* Refines as few as bring the charges down to the error `allowed` in a `value`. */
rejuv_status rj_refine(struct rj_scheme *scheme, double allowed, double value);

#endif
