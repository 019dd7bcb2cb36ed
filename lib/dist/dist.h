/* A lifetime law inside the library. Everything is a logarithm, so neither tail underflows. */
#ifndef RJ_DIST_DIST_H
#define RJ_DIST_DIST_H

#include "base/error.h"
#include "base/shared.h"
#include "simd/kernels.h"

#include <rejuv/dist.h>

/* The most values that one call of a law's operations takes. */
enum {
    RJ_BATCH = 128
};

/* `in` and `out` do not overlap. NaN is a failure: see RJ_FAIL_LAW(). */
typedef void rj_law_op(const rejuv_dist *dist, size_t count, const double *in, double *out);

/* How a model file gives one parameter. */
struct rj_parameter {
    const char *name;
    const char *reciprocal; /* the name under which one over it may stand instead, or NULL */
};

/* How a Galileo file gives one. */
struct rj_attribute {
    const char *name;
    double value;
};

/* Code outside a law's file asks this table, or the fields of the law, and never which law it is.
 */
struct rj_law {
    const char *name;
    size_t parameter_count; /* 0 for a list of any length, which parameters[0] names */
    struct rj_parameter parameters[2];

    bool power_hazard; /* H = (line.scale t)^line.slope, which a factor leaves in the family */
    bool has_parts;    /* it is made of other laws, with a parameter for each or none */
    bool timeless;     /* it fails at the start, with the chance parameters[0], or never */

    /* Checks dist->parameters and derives what the operations need. */
    rejuv_status (*prepare)(rejuv_dist *dist, rejuv_error **error);
    void (*release)(rejuv_dist *dist); /* optional */

    rj_law_op *log_density;           /* ages are positive and finite */
    rj_law_op *log_hazard;            /* the same */
    rj_law_op *log_cumulative_hazard; /* the same, or zero */
    rj_law_op *age;                   /* its inverse; takes and gives infinities too */

    /* Optional, if that is faster than by its logarithm. Below 1e-130 over the age, it may be off.
     */
    rj_law_op *density;

    /* rj_dist_hazard_gain() in closed form; optional. */
    void (*gain)(const rejuv_dist *dist, size_t count, const double *ages, const double *spans,
                 double *gains);

    double (*hazard_at_zero)(const rejuv_dist *dist);
    double (*mean)(const rejuv_dist *dist); /* NULL or NaN if it takes an integral */

    /* Optional: sets up to two attributes and returns how many, or 0 if Galileo has no such law. */
    size_t (*galileo)(const rejuv_dist *dist, struct rj_attribute *attributes);

    /* Optional: the pace at which `dist` runs to become `other`, of the same type; or NaN. */
    double (*pace_to)(const rejuv_dist *dist, const rejuv_dist *other);
};

/* A sum of equal exponential phases. A law that is no such sum has 0 of them. */
struct rj_erlang {
    double phases, rate;
};

/* How a law starts, if it is smooth at every positive age. */
struct rj_onset {
    enum rj_onset_kind {
        RJ_ONSET_UNKNOWN,  /* or it is not smooth: such a law gets the slower, adaptive methods */
        RJ_ONSET_REGULAR,  /* F is a series in whole powers of age */
        RJ_ONSET_SINGULAR, /* in others */
        RJ_ONSET_FLAT,     /* F vanishes faster than any power */
    } kind;
    double exponent; /* F rises as this power, or about so where it starts to count */
    double layer;    /* if not 0, the width of a feature at age 0 that quantiles may not show */
};

struct rejuv_dist {
    rj_owners owners;
    const struct rj_law *law;
    const struct rj_kernels *kernels;
    struct rj_log_line line; /* most laws are a function of such a line in log t */
    double constant;         /* the law's own */
    double steepness;        /* no feature at an age is much narrower than the age over this */
    struct rj_onset onset;
    struct rj_erlang erlang;
    bool calls_back; /* it is a custom law, or is made from one */
    void *extra;     /* the law's own; freed with it */
    uint64_t recipe; /* see rj_hash_law() */
    size_t part_count;
    rejuv_dist **parts; /* owned */
    size_t parameter_count;
    double parameters[];
};

extern const struct rj_law rj_exponential;
extern const struct rj_law rj_weibull;
extern const struct rj_law rj_lognormal;
extern const struct rj_law rj_gamma;
extern const struct rj_law rj_loglogistic;
extern const struct rj_law rj_hypoexponential;
extern const struct rj_law rj_mixture;
extern const struct rj_law rj_competing;

/* Finds a built-in law by its name in a model file. */
rejuv_status rj_law_find(const char *name, const struct rj_law **law, rejuv_error **error);

rejuv_status rj_dist_new(const struct rj_law *law, size_t count, const double *parameters,
                         rejuv_dist **dist, rejuv_error **error);

/* Adds an owner, who calls rejuv_dist_free(). Passes NULL through. */
rejuv_dist *rj_dist_keep(const rejuv_dist *dist);

/* Whether two handles have the same built-in law, with the same parameters and parts. */
bool rj_dist_same_parameters(const rejuv_dist *a, const rejuv_dist *b);

/* That, or one handle. NULL equals only NULL. */
static inline bool rj_dist_equal(const rejuv_dist *a, const rejuv_dist *b)
{
    return a == b || (a && b && rj_dist_same_parameters(a, b));
}

/*
 * Continues a hash over a law, which may be NULL. A reader that works a parameter out with exp or
 * log, whose last bit depends on the machine, leaves a hash of what it read in `recipe`, and that
 * stands in for the parameters.
 */
uint64_t rj_hash_law(uint64_t hash, const rejuv_dist *dist);

/* The pace at which a law runs to become another, or NaN if no normal number is that pace. */
double rj_dist_pace_to(const rejuv_dist *dist, const rejuv_dist *other);

/* Applies an operation to any number of values. */
void rj_dist_apply(rj_law_op *op, const rejuv_dist *dist, size_t count, const double *in,
                   double *out);

/* log H at one age, which may be zero or infinite, and its inverse. */
double rj_dist_log_cumulative_hazard(const rejuv_dist *dist, double age);
double rj_dist_age(const rejuv_dist *dist, double log_cumulative_hazard);

/*
 * Early in the life of a steep law, H underflows, and the age could not be told from it. Given the
 * `hazard` at an age, this is its logarithm if it is that small, and otherwise 0.
 */
double rj_dist_log_tiny_hazard(const rejuv_dist *dist, double age, double hazard);

/*
 * Between the parts of a compound law, H may rise too slowly for the age to be told from it. This
 * is whether that would lose more than six digits.
 */
bool rj_dist_is_level(const rejuv_dist *dist, double age);

/* So under a compound law, the age is kept beside the hazard. Under any other, `law` is NULL. */
struct rj_exact_age {
    const rejuv_dist *law; /* not owned */
    double age;
};

static inline struct rj_exact_age rj_exact_age_of(const rejuv_dist *law, double age)
{
    return law->part_count ? (struct rj_exact_age){law, age} : (struct rj_exact_age){0};
}

/* The age with the same hazard under `law`, if that is the same law at some pace; or NaN. */
double rj_exact_age_under(struct rj_exact_age exact, const rejuv_dist *law);

/* H(ages[i] + spans[i]) - H(ages[i]), accurate for short spans too. At most RJ_BATCH values. */
void rj_dist_hazard_gain(const rejuv_dist *dist, size_t count, const double *ages,
                         const double *spans, double *gains);

/* The mean lifetime, or NaN if it takes an integral. */
double rj_dist_closed_mean(const rejuv_dist *dist);

/* For a law without a closed inverse: the age at log H, searched for from `guess`. */
double rj_dist_search_age(const rejuv_dist *dist, double log_cumulative_hazard, double guess);

/* The operations of a law whose log H is its line. */
rj_law_op rj_dist_line_of_age;
rj_law_op rj_dist_age_of_line;

/* The pace_to of a law whose parameters are a shape and a rate. */
double rj_dist_pace_by_rate(const rejuv_dist *dist, const rejuv_dist *other);

/* Whether two ratios of scales differ by no more than rounding leaves when one factor multiplies
 * those scales. NaN agrees with nothing. */
bool rj_ratios_agree(double a, double b);

/* The hazard at age 0 of a law whose H starts as (rate t)^shape, up to a factor that is 1 at 1. */
double rj_power_hazard_at_zero(double shape, double rate);

/* The onset of such a law, if H is a series in that power and in t. */
struct rj_onset rj_power_onset(double shape);

/* False for NULL. */
static inline bool rj_dist_calls_back(const rejuv_dist *dist)
{
    return dist && dist->calls_back;
}

/* The failure to report when an operation has yielded NaN, given whether any law that it may have
 * come from `calls_back`. */
#define RJ_FAIL_LAW(error, calls_back)                                                             \
    ((calls_back)                                                                                  \
         ? RJ_FAIL(                                                                                \
               error, REJUV_ERROR_CALLBACK,                                                        \
               "a callback of a custom law failed, or gave a negative value or NaN; or a law's "   \
               "parameters are too extreme to compute with")                                       \
         : RJ_FAIL(error, REJUV_ERROR_LIMIT,                                                       \
                   "a law's parameters are too extreme to compute with"))

#endif
