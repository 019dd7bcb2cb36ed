/* The one optimiser. */
#ifndef RJ_BASE_MINIMUM_H
#define RJ_BASE_MINIMUM_H

#include <rejuv/base.h>

struct rj_minimum {
    double x, value;
};

struct rj_line_search {
    /* May yield infinities, but not NaN. A status other than REJUV_OK ends the search. */
    rejuv_status (*function)(void *context, double x, double *value);
    void *context;
    struct rj_minimum lower, upper; /* known points on either side, none better than the start */
    double width;                   /* the error allowed in x, which varies on a scale of 1 */
};

/* Moves `best` to a local minimum. Returns the function's failure, and sets no error. */
rejuv_status rj_minimize_line(const struct rj_line_search *search, struct rj_minimum *best);

/* A smooth function of several variables, none negative, that all vary on a scale of about 1. */
struct rj_orthant_search {
    rejuv_status (*function)(void *context, const double *x, double *value, double *gradient);
    void *context;
    size_t dimension;
    double tolerance; /* a fall in the value that is not worth a step */
};

/* Moves `x` to a local minimum. Returns the function's failure, or that memory ran out. */
rejuv_status rj_minimize_orthant(const struct rj_orthant_search *search, double *x, double *value,
                                 rejuv_error **error);

#endif
