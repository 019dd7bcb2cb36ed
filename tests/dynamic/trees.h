/* Trees for the tests of dynamic gates and of simulation. */
#ifndef TESTS_TREES_H
#define TESTS_TREES_H

#include "../support/models.h"

/* The exact unreliability of a model's text, which must be found by `method`. */
double exact_at(const char *text, double time, const char *method);

enum laws {
    EXPONENTIAL_LAWS,
    MIXED_LAWS
};

/* Galileo text with every kind of gate, over the events e0, e1 ... and the spares s0, s1 ... */
const char *draw_tree(uint64_t *seed, enum laws laws);

/* A simulation whose intervals miss once in a million. The caller frees it. */
rejuv_simulation *simulation_of(const rejuv_model *model, uint64_t trials, uint64_t seed);

/* That a value, give or take `error`, is in the simulation's interval at `time`. */
void assert_simulated(const rejuv_simulation *simulation, double time, double value, double error,
                      const char *what);

#endif
