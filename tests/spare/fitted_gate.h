/* Seeded random gates with such laws as people fit, at times where their schedules fall. */
#ifndef TESTS_FITTED_GATE_H
#define TESTS_FITTED_GATE_H

#include <rejuv/rejuv.h>

#include <stdbool.h>

enum {
    MOST_FITTED_UNITS = 65
};

enum law_family {
    WEIBULL_FALLING, /* shape 0.5 to 1 */
    WEIBULL_MILD,    /* 1 to 3.5 */
    WEIBULL_STEEP,   /* 3.5 to 20 */
    EXPONENTIAL,
    LOGNORMAL,       /* sigma 0.1 to 1.5 */
    GAMMA,           /* shape 0.5 to 30 */
    LOGLOGISTIC,     /* shape 1.5 to 15 */
    HYPOEXPONENTIAL, /* two stages, 1.2 to 20 times apart */
    ANY_FAMILY,      /* each unit draws its own */
};

extern const char *const law_family_names[ANY_FAMILY + 1];

enum standby {
    STANDBY_HOT,
    STANDBY_COLD,
    STANDBY_SLOWED,      /* the active law, 2 to 30 times as long */
    STANDBY_EXPONENTIAL, /* with a mean of 2 to 30 scales */
    ANY_STANDBY,
};

extern const char *const standby_names[ANY_STANDBY + 1];

/* The shape is one over sigma for a lognormal law. The scale is a mean, a median or Weibull's. */
struct fitted_law {
    enum law_family family;
    double shape, scale;
};

struct fitted_unit {
    struct fitted_law active;
    enum standby standby;
    struct fitted_law waiting; /* unless it is cold */
};

struct fitted_gate {
    size_t count;
    struct fitted_unit units[MOST_FITTED_UNITS];
    double unreliability; /* from 1e-6 to 0.5, even in its logarithm */
};

struct gate_kind {
    enum law_family family;
    enum standby standby;
    size_t spares;
    bool distinct; /* each spare has parameters of its own */
};

/* A seed gives the same primary, spares and unreliability, whatever the number of spares. */
void fitted_gate_draw(uint64_t seed, struct gate_kind kind, struct fitted_gate *gate);

/* One of any kind. Two spares are the most common, and one in twenty has more than eight. */
void fitted_gate_draw_any(uint64_t seed, struct fitted_gate *gate);

/* One with 10 to 64 spares that are not all hot. Half have 64. */
void fitted_gate_draw_long(uint64_t seed, struct fitted_gate *gate);

/* Every unit gets handles of its own. These functions end the program if they fail. */
rejuv_ssp *fitted_gate_ssp(const struct fitted_gate *gate);

/* Its threshold is the gate's reliability. A unit has the levels "low", as drawn, and "high". */
rejuv_model *fitted_gate_model(const struct fitted_gate *gate);

/* When the gate has its unreliability. */
double fitted_gate_time(const struct fitted_gate *gate);

/*
 * A scheduler of that model, and a time at which its curve has about the gate's unreliability.
 * Half of the seeds add a restart, changes of level, or both.
 */
rejuv_scheduler *fitted_gate_history(uint64_t seed, const struct fitted_gate *gate,
                                     const rejuv_model *model, double *time);

#endif
