/*
 * Derives the constants of collocation again, and checks them. It links the library's insides.
 *
 *     bench-tune [check] [GATES]   compares fresh gates with the tables at a tighter tolerance
 *     bench-tune tune [GATES]      searches for lib/spare/tuning.c
 *     bench-tune rules             prints the table of lib/quad/legendre.c
 *
 * The search changes one constant at a time, by ever smaller factors. It minimises the mean
 * logarithm of the work, counted and not timed, plus a penalty on errors that come near their
 * estimates. The constants of long gates have gates of their own. It never sees the seeds of the
 * check, or those of the benchmarks.
 */
#include "../tests/spare/fitted_gate.h"
#include "../tests/spare/hard_gate.h"
#include "../tests/support/draw.h"
#include "measure.h"
#include "rules.h"

#include "sched/scheduler.h"
#include "spare/collocation.h"
#include "spare/ssp.h"

#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TUNING_SEEDS UINT64_C(1000000)
#define CHECK_SEEDS UINT64_C(8000000)
#define DEFAULT_TOLERANCE 1e-9
#define TRUTH_TOLERANCE 2e-11

#define WORK_OF_CALL 25000.0 /* what any evaluation takes, beside what it counts */

/* An error may reach this share of its estimate for free. Beyond, it costs as the square of the
 * rest. */
#define SAFE_RATIO 0.1
#define PENALTY                                                                                    \
    500.0 /* so that one error in 2,000 at its estimate is as bad as a fifth more work */
#define WORST_RATIO 5.0 /* a larger ratio of error to estimate counts as this */

enum {
    LOOSE_EVERY = 4,
    HARD_EVERY = 5,      /* of the gates in tuning; the check adds as many */
    GATES_EACH_LONG = 3, /* in tuning */
    CHECKS_EACH_LONG = 50,
};

struct sample {
    rejuv_model *model;
    rejuv_scheduler *scheduler;
    struct hard_gate *hard; /* in place of those two */
    const struct rj_unit *units;
    size_t count;
    double time;
    struct rj_estimate truth;
};

struct outcome {
    bool served;
    double work;
    double error; /* relative, beyond that of the truth */
    double ratio; /* of that to the estimate */
};

static struct rj_chain chain_of(const struct sample *sample, const struct rj_unit **units)
{
    for (size_t i = 0; i < sample->count; i++)
        units[i] = &sample->units[i];
    return (struct rj_chain){sample->count, units};
}

enum source {
    FITTED,
    HARD,
    LONG,
    HARD_LONG,
};

static struct sample draw_fitted(uint64_t seed, enum source source)
{
    struct fitted_gate gate;
    (source == LONG ? fitted_gate_draw_long : fitted_gate_draw_any)(seed, &gate);
    struct sample sample = {.model = fitted_gate_model(&gate), .count = gate.count};
    sample.scheduler = fitted_gate_history(seed, &gate, sample.model, &sample.time);
    sample.units = sample.scheduler->units;
    return sample;
}

/* The method need not serve these, but must not be wrong on them. */
static struct sample draw_hard(uint64_t seed, enum source source)
{
    struct hard_gate *gate = malloc(sizeof *gate);
    if (!gate)
        exit(EXIT_FAILURE);
    (source == HARD_LONG ? hard_gate_draw_long : hard_gate_draw_few)(seed, gate);
    return (struct sample){
        .hard = gate, .units = gate->ssp->units, .count = gate->count, .time = gate->time};
}

static struct sample draw_sample(uint64_t seed, enum source source)
{
    struct sample sample =
        source == HARD || source == HARD_LONG ? draw_hard(seed, source) : draw_fitted(seed, source);
    const struct rj_unit *units[MOST_FITTED_UNITS];
    struct rj_chain chain = chain_of(&sample, units);
    struct rj_workspace *workspace = rj_workspace_new(NULL);
    if (!workspace || rj_chain_tabulate(workspace, &chain, RJ_UNRELIABILITY, sample.time,
                                        TRUTH_TOLERANCE, &sample.truth))
        sample.truth.error = INFINITY;
    rj_workspace_free(workspace);
    return sample;
}

static void clear_sample(struct sample *sample)
{
    rejuv_scheduler_free(sample->scheduler);
    rejuv_model_free(sample->model);
    if (sample->hard)
        hard_gate_clear(sample->hard);
    free(sample->hard);
}

static struct outcome try_sample(const struct sample *sample, const struct rj_tuning *tuning,
                                 double tolerance)
{
    static struct rj_arena arena;
    const struct rj_unit *units[MOST_FITTED_UNITS];
    struct rj_chain chain = chain_of(sample, units);
    struct rj_collocation_task task = {&chain, sample->time, tolerance, SIZE_MAX,
                                       tuning, &arena,       0,         0};
    struct rj_estimate result;
    if (rj_collocation_solve(&task, &result))
        exit(EXIT_FAILURE);
    result = rj_chain_distrust(result, tolerance);
    struct outcome outcome = {.served = result.error <= tolerance * result.value,
                              .work = WORK_OF_CALL + (double)task.work};
    double off = fmax(fabs(result.value - sample->truth.value) - sample->truth.error, 0);
    outcome.work += outcome.served ? 0 : RJ_WORK_OF_TABLES * (double)(sample->count - 1);
    outcome.error = outcome.served ? off / sample->truth.value : 0;
    outcome.ratio = outcome.served ? off / result.error : 0;
    return outcome;
}

/* Most gates get the default, and the others one of those that a search for a root uses. */
static double tolerance_of(uint64_t seed)
{
    return seed % LOOSE_EVERY ? DEFAULT_TOLERANCE : draw_log_uniform(&seed, 1e-10, 1e-2);
}

struct tally {
    size_t count, unknown, served, missed, uncovered;
    double worst_error, worst_ratio;
};

static void count_outcome(struct tally *tally, uint64_t seed, const struct sample *sample,
                          double tolerance)
{
    struct outcome outcome = try_sample(sample, &rj_tuning, tolerance);
    if (outcome.error > tolerance)
        fprintf(stderr, "seed %zu is off by %.1e, at a tolerance of %.1e\n", (size_t)seed,
                outcome.error, tolerance);
    tally->count++;
    tally->unknown += !(sample->truth.error <= tolerance / 4 * sample->truth.value);
    tally->served += outcome.served;
    tally->missed += outcome.error > tolerance;
    tally->uncovered += outcome.ratio > 1;
    tally->worst_error = fmax(tally->worst_error, outcome.error / tolerance);
    tally->worst_ratio = fmax(tally->worst_ratio, outcome.ratio);
}

static void print_tally(const char *what, const struct tally *tally)
{
    printf("%s: collocation serves %zu of %zu gates, and %zu miss the tolerance unreported\n"
           "  the worst error is %.2g of the tolerance, and %.2g of its estimate; %zu estimates "
           "are too low\n"
           "  the tables were not four times as exact on %zu\n",
           what, tally->served, tally->count, tally->missed, tally->worst_error, tally->worst_ratio,
           tally->uncovered, tally->unknown);
}

static size_t check_gates(const char *what, size_t count, enum source source)
{
    struct tally tallies[2] = {{0}, {0}};
    for (uint64_t seed = CHECK_SEEDS; seed < CHECK_SEEDS + count; seed++) {
        struct sample sample = draw_sample(seed, source);
        count_outcome(&tallies[0], seed, &sample, DEFAULT_TOLERANCE);
        count_outcome(&tallies[1], seed, &sample, tolerance_of(LOOSE_EVERY * seed));
        clear_sample(&sample);
    }
    print_tally(what, &tallies[0]);
    print_tally("the same at 1e-10 to 1e-2", &tallies[1]);
    return tallies[0].missed + tallies[1].missed;
}

static int check(size_t count)
{
    size_t missed = check_gates("fitted gates at 1e-9", count, FITTED);
    missed += check_gates("hard gates at 1e-9", count / HARD_EVERY, HARD);
    missed += check_gates("long gates at 1e-9", count / CHECKS_EACH_LONG, LONG);
    missed +=
        check_gates("hard long gates at 1e-9", count / CHECKS_EACH_LONG / HARD_EVERY, HARD_LONG);
    return missed ? EXIT_FAILURE : EXIT_SUCCESS;
}

#define KNOB(field, least)                                                                         \
    {                                                                                              \
#field, offsetof(struct rj_tuning, field), least                                           \
    }

/* Where a constant has a least value, that is a margin which no sample could vouch for. */
struct knob {
    const char *name;
    size_t offset;
    double least;
};

static const struct knob knobs[] = {
    KNOB(scale.skew, 0),
    KNOB(scale.flat_skew, 0),
    KNOB(scale.most_skew, 1),
    KNOB(scale.tail, 0),
    KNOB(scale.most_tail, 0),
    KNOB(scale.grading, 0),
    KNOB(scale.other_laws, 0),
    KNOB(crowding.order, 4.5),
    KNOB(crowding.flat_order, 0),
    KNOB(crowding.inner_order, 4.2),
    KNOB(crowding.plain_order, 0),
    KNOB(crowding.rare, 0),
    KNOB(crowding.near_start, 0.1),
    KNOB(crowding.near_end, 0),
    KNOB(crowding.near_run, 0),
    KNOB(count.outer.base, 0),
    KNOB(count.outer.crowding, 0),
    KNOB(count.outer.slope, 0),
    KNOB(count.inner.base, 0),
    KNOB(count.inner.crowding, 0),
    KNOB(count.inner.slope, 0),
    KNOB(count.whole, 0),
    KNOB(count.stretch, 0),
    KNOB(count.fewest, 0),
    KNOB(count.flat_inner, 1),
    KNOB(count.inherited, 0),
    KNOB(count.most_plain, 16),
    KNOB(count.most_crowded, 16),
    KNOB(count.split_plain, 16),
    KNOB(count.split_crowded, 16),
    KNOB(count.digits, 0),
    KNOB(count.refine, 0),
    KNOB(count.aim, 1),
    KNOB(count.kept, 0),
    KNOB(count.expected, 0),
    KNOB(margins.outer.singular, 3),
    KNOB(margins.outer.edge, 0.001),
    KNOB(margins.outer.least, 0.0006),
    KNOB(margins.outer.fewest, 0.003),
    KNOB(margins.outer.trend, 0.06),
    KNOB(margins.outer.square, 0.5),
    KNOB(margins.outer.unseen, 3),
    KNOB(margins.uneven, 4),
    KNOB(margins.aliasing, 0.5),
    KNOB(margins.square, 0.1),
    KNOB(margins.crowded_square, 2),
    KNOB(margins.least, 1e-05),
    KNOB(margins.subtracted, 10),
    KNOB(margins.within, 3),
    KNOB(margins.next, 1),
};

/* These matter in long gates alone. */
static const struct knob long_knobs[] = {
    KNOB(length.few, 2),          KNOB(length.effort, 0),
    KNOB(length.start, 0),        KNOB(length.end, 0),
    KNOB(length.allowed, 0),      KNOB(length.slack, 0),
    KNOB(length.expected, 0),     KNOB(wide.base, 0),
    KNOB(wide.whole, 0),          KNOB(wide.standby, 0),
    KNOB(wide.breadth, 0),        KNOB(wide.each_run, 0),
    KNOB(wide.flat, 0),           KNOB(wide.inside, 0),
    KNOB(wide.shortest, 0),       KNOB(wide.most_runs, 0),
    KNOB(wide.primary, 0),        KNOB(wide.relief, 0),
    KNOB(wide.last, 0),           KNOB(wide.reach, 0),
    KNOB(wide.step, 1),           KNOB(wide.most, 16),
    KNOB(wide.most_shared, 16),   KNOB(wide.split, 0),
    KNOB(wide.least_cold, 3e-06), KNOB(wide.least_warm, 1e-4),
    KNOB(clipped.inner.base, 0),  KNOB(clipped.inner.crowding, 0),
    KNOB(clipped.inner.slope, 0), KNOB(clipped.inherited, 0),
    KNOB(clipped.near_run, 0.05), KNOB(clipped.inner_order, 4.2),
    KNOB(clipped.smooth, 4.2),    KNOB(clipped.tail, 0),
    KNOB(clipped.square, 1),      KNOB(clipped.edge, 0.01),
};

static double objective(struct rj_tuning constants, size_t count, const struct sample *samples)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        struct outcome outcome = try_sample(&samples[i], &constants, tolerance_of(i));
        sum += log(outcome.work) +
               PENALTY * pow(fmax(fmin(outcome.ratio, WORST_RATIO) - SAFE_RATIO, 0), 2);
    }
    return sum / (double)count;
}

static double *knob_of(struct rj_tuning *constants, const struct knob *knob)
{
    return (double *)((char *)constants + knob->offset);
}

/* Turns one constant by the factor, up or down, for as long as that helps. Two digits are kept. */
static double turn(struct rj_tuning *best, double lowest, const struct knob *knob, double factor,
                   size_t count, const struct sample *samples)
{
    const double least_gain = 5e-4;
    for (int failures = 0; failures < 2;) {
        struct rj_tuning trial = *best;
        double *value = knob_of(&trial, knob);
        char digits[32];
        snprintf(digits, sizeof digits, "%.2g", fmax(*value * factor, knob->least));
        *value = strtod(digits, NULL);
        double reached = *value == *knob_of(best, knob) ? lowest : objective(trial, count, samples);
        if (reached < lowest - least_gain) {
            *best = trial;
            lowest = reached;
            failures = 1;
        } else {
            factor = 1 / factor;
            failures++;
        }
    }
    return lowest;
}

/* Tunes some constants on gates of their own, and prints them. */
static void tune_some(struct rj_tuning *best, size_t knob_count, const struct knob *some,
                      size_t count, bool long_gates)
{
    static const double factors[] = {1.3, 1.12};
    struct sample *samples = calloc(count, sizeof *samples);
    if (!samples)
        exit(EXIT_FAILURE);
    for (size_t i = 0; i < count; i++) {
        static const enum source sources[2][2] = {{FITTED, HARD}, {LONG, HARD_LONG}};
        samples[i] = draw_sample(TUNING_SEEDS + i, sources[long_gates][i % HARD_EVERY == 0]);
    }
    double lowest = objective(*best, count, samples);
    for (const double *factor = factors; factor < factors + RJ_LENGTH(factors); factor++) {
        printf("objective %.4f; trying factors of %g\n", lowest, *factor);
        fflush(stdout);
        for (const struct knob *knob = some; knob < some + knob_count; knob++)
            lowest = turn(best, lowest, knob, *factor, count, samples);
    }
    printf("objective %.4f\n", lowest);
    for (const struct knob *knob = some; knob < some + knob_count; knob++)
        printf("    .%s = %g,\n", knob->name, *knob_of(best, knob));
    for (size_t i = 0; i < count; i++)
        clear_sample(&samples[i]);
    free(samples);
}

static int tune(size_t count)
{
    struct rj_tuning best = rj_tuning;
    tune_some(&best, RJ_LENGTH(knobs), knobs, count, false);
    tune_some(&best, RJ_LENGTH(long_knobs), long_knobs, count / GATES_EACH_LONG, true);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    const char *task = argc > 1 ? argv[1] : "check";
    size_t count = argc > 2 ? strtoul(argv[2], NULL, 10) : 0;
    if (strcmp(task, "check") == 0)
        return check(count ? count : 100000);
    if (strcmp(task, "tune") == 0)
        return tune(count ? count : 12000);
    if (strcmp(task, "rules") == 0) {
        print_rules();
        return EXIT_SUCCESS;
    }
    fputs("usage: bench-tune [check [GATES] | tune [GATES] | rules]\n", stderr);
    return EXIT_FAILURE;
}
