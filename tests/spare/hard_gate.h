/*
 * Seeded hard gates, for the tests and the benchmark: shapes from 0.3 to 20, lifetimes up to a
 * million times apart, times from 1e-6 to 100 lifetimes, up to 64 spares.
 */
#ifndef TESTS_HARD_GATE_H
#define TESTS_HARD_GATE_H

#include <rejuv/rejuv.h>

enum {
    MOST_UNITS = 65
};

/* Each family has its own way to the truth. */
enum family {
    MIXED,            /* all laws; hot, warm and cold spares */
    MIXED_SHORT,      /* the same, with one or two spares */
    HOT,              /* all laws */
    COLD,             /* all laws */
    COLD_GAMMA,       /* one rate */
    WARM_EXPONENTIAL, /* up to five spares */
    COLD_EXPONENTIAL,
    FAMILIES
};

struct hard_gate {
    enum family family;
    size_t count;
    rejuv_dist *lifetimes[MOST_UNITS], *standbys[MOST_UNITS];
    rejuv_ssp *ssp;
    double time; /* at which the unreliability is at least about 1e-100 */
};

/* The family is the seed modulo FAMILIES. */
void hard_gate_draw(uint64_t seed, struct hard_gate *gate);
void hard_gate_draw_few(uint64_t seed, struct hard_gate *gate); /* with up to five spares */

/*
 * A MIXED gate with 16 to 64 spares of up to three kinds: in turn, in blocks, or with one odd spare
 * at the end. Their lives are alike or up to 400 times apart, and some have two parts. Its time has
 * an unreliability of about 1e-8 to 0.5.
 */
void hard_gate_draw_long(uint64_t seed, struct hard_gate *gate);

void hard_gate_clear(struct hard_gate *gate);

#endif
