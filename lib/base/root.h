/* The one root finder, for increasing functions. */
#ifndef RJ_BASE_ROOT_H
#define RJ_BASE_ROOT_H

#include <rejuv/base.h>

struct rj_root_search {
    /* May yield infinities, but not NaN. A status other than REJUV_OK ends the search. */
    rejuv_status (*function)(void *context, double x, double *value);
    void *context;
    double lower, upper; /* finite bounds; the function is called there only if need be */
    double guess;
    double slope;           /* expected near the guess; positive */
    double value_tolerance; /* the search ends at a value this close to zero ... */
    double width_tolerance; /* ... or a sign change this narrow */
};

struct rj_root {
    double x;
    double value; /* of the function at x */
    double slope; /* of the last secant that rose */
};

/*
 * Returns the function's failure, or REJUV_ERROR_NO_SOLUTION if the sign never changes; root->x
 * is then the bound that was reached. Sets no error: the caller knows what the search means.
 */
rejuv_status rj_root_find(const struct rj_root_search *search, struct rj_root *root);

#endif
