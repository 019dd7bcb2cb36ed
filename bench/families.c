/*
 * Seeded random gates of every family of laws, beside GSL and beside smaller gates. Each is timed
 * where its unreliability is the one drawn for it. Hot spares take no integral, so the rows of the
 * families leave them out. The sums of exponential stages have a mean of their own: their
 * integrands are so smooth that GSL stops at its first 21 by 21 points, and eight such spares take
 * a single element.
 *
 *     bench-families [GATES OF EACH FAMILY AND STANDBY [FIRST SEED]]
 */
#include "gsl_peer.h"
#include "measure.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define FIRST_SEED 3000000 /* bench/tune.c has seeds of its own */
#define TOLERANCE 1e-9
#define SECONDS_EACH 0.01

/* As narrow a bracket as the peer has in gates.c, about a root that it is told. */
#define BRACKET_FROM 0.025
#define BRACKET_TO 2.3

enum {
    GATES_EACH = 12
};

struct task {
    struct fitted_gate gate;
    rejuv_ssp *ssp;
    rejuv_model *model;
    double time, value;
};

static void run_gate(void *context)
{
    struct task *task = context;
    must(rejuv_ssp_unreliability(task->ssp, NULL, task->time, &task->value, NULL, &failure));
}

static void run_plan(void *context)
{
    struct task *task = context;
    rejuv_scheduler *scheduler = NULL;
    must(rejuv_scheduler_new(task->model, &scheduler, &failure));
    must(rejuv_scheduler_next(scheduler, &task->time, &failure));
    rejuv_scheduler_free(scheduler);
}

static void run_peer_gate(void *context)
{
    struct task *task = context;
    task->value = peer_reduced(&task->gate, task->time, TOLERANCE);
}

static void run_peer_plan(void *context)
{
    struct task *task = context;
    task->value = peer_next_rejuvenation(1, &task->gate, BRACKET_FROM * task->time,
                                         BRACKET_TO * task->time, TOLERANCE);
}

static void open_task(uint64_t seed, struct gate_kind kind, struct task *task)
{
    fitted_gate_draw(seed, kind, &task->gate);
    task->ssp = fitted_gate_ssp(&task->gate);
    task->model = fitted_gate_model(&task->gate);
    run_plan(task);
}

enum size {
    TWO,
    EIGHT,
    MANY,
    EIGHT_DISTINCT,
    MANY_DISTINCT,
    SIZES
};

/* The works are a gate of each size, and these. */
enum {
    PLAN = SIZES,
    PEER_GATE,
    PEER_PLAN,
    WORKS
};

/* The sums of the logarithms of the times. */
struct tally {
    double count, logs[WORKS];
};

struct agreement {
    size_t gates, plans; /* on which the peer is within ten times the tolerance */
};

static void time_seed(uint64_t seed, enum law_family family, enum standby standby,
                      struct work *works, struct agreement *agreement)
{
    static const size_t spares[SIZES] = {2, 8, 64, 8, 64};
    static struct task tasks[WORKS];
    for (size_t size = 0; size < SIZES; size++) {
        open_task(seed, (struct gate_kind){family, standby, spares[size], size >= EIGHT_DISTINCT},
                  &tasks[size]);
        works[size] = (struct work){run_gate, &tasks[size], 0};
    }
    tasks[PLAN] = tasks[PEER_GATE] = tasks[PEER_PLAN] = tasks[TWO];
    works[PLAN] = (struct work){run_plan, &tasks[PLAN], 0};
    works[PEER_GATE] = (struct work){run_peer_gate, &tasks[PEER_GATE], 0};
    works[PEER_PLAN] = (struct work){run_peer_plan, &tasks[PEER_PLAN], 0};
    measure_within(SECONDS_EACH, PEER_PLAN, works);

    /* It takes a thousand times as long as the others, so it runs once. */
    double start = seconds_now();
    run_peer_plan(&tasks[PEER_PLAN]);
    works[PEER_PLAN].seconds = seconds_now() - start;
    agreement->gates += fabs(tasks[PEER_GATE].value / tasks[TWO].value - 1) < 10 * TOLERANCE;
    agreement->plans += fabs(tasks[PEER_PLAN].value / tasks[PLAN].time - 1) < 10 * TOLERANCE;
    for (size_t size = 0; size < SIZES; size++) {
        rejuv_ssp_free(tasks[size].ssp);
        rejuv_model_free(tasks[size].model);
    }
}

static void add(struct tally *tally, const struct work *works)
{
    tally->count++;
    for (size_t i = 0; i < WORKS; i++)
        tally->logs[i] += log(works[i].seconds);
}

static double mean(const struct tally *tally, size_t work)
{
    return exp(tally->logs[work] / tally->count);
}

static double ratio(const struct tally *tally, size_t work, size_t other)
{
    return mean(tally, work) / mean(tally, other);
}

static void print_row(const char *name, const struct tally *tally)
{
    printf("%-20s %9s %6.0f %9s %6.1f %6.1f ", name, duration(mean(tally, TWO)),
           ratio(tally, PEER_GATE, TWO), duration(mean(tally, EIGHT)),
           ratio(tally, PEER_GATE, EIGHT), ratio(tally, MANY, EIGHT));
    printf("%9s %6.1f %9s %6.0f\n", duration(mean(tally, EIGHT_DISTINCT)),
           ratio(tally, MANY_DISTINCT, EIGHT_DISTINCT), duration(mean(tally, PLAN)),
           ratio(tally, PEER_PLAN, PLAN));
    fflush(stdout);
}

int main(int argc, char **argv)
{
    size_t each = argc > 1 ? strtoul(argv[1], NULL, 10) : GATES_EACH;
    uint64_t seed = argc > 2 ? strtoull(argv[2], NULL, 10) : FIRST_SEED;
    printf("kernels: %s; geometric means\n%-20s %16s %23s %16s %16s\n", rejuv_simd_path(), "",
           "two spares", "eight equal", "eight distinct", "plan");
    printf("%-20s %9s %6s %9s %6s %6s %9s %6s %9s %6s\n", "", "time", "GSL/", "time", "GSL/", "64/",
           "time", "64/", "time", "GSL/");
    struct tally all = {0};
    struct tally kinds[2] = {{0}};
    struct tally standbys[ANY_STANDBY + 1] = {{0}};
    struct agreement agreement = {0, 0};
    for (enum law_family family = 0; family < ANY_FAMILY; family++) {
        bool stages = family == EXPONENTIAL || family == HYPOEXPONENTIAL;
        struct tally tally = {0};
        for (size_t i = 0; i < each * ANY_STANDBY; i++) {
            struct work works[WORKS];
            enum standby standby = (enum standby)(i % ANY_STANDBY);
            time_seed(seed++, family, standby, works, &agreement);
            add(&all, works);
            if (!stages) {
                add(&standbys[standby], works);
                add(&standbys[ANY_STANDBY], works);
            }
            if (standby != STANDBY_HOT) {
                add(&tally, works);
                add(&kinds[stages], works);
            }
        }
        print_row(law_family_names[family], &tally);
    }
    print_row("exponential stages", &kinds[true]);
    print_row("the other six", &kinds[false]);
    puts("those six, by standby:");
    for (enum standby standby = 0; standby < ANY_STANDBY; standby++)
        print_row(standby_names[standby], &standbys[standby]);
    print_row("every standby", &standbys[ANY_STANDBY]);
    print_row("and every family", &all);
    printf("GSL agrees to 1e-8 on %zu of %.0f gates, and on %zu plans\n", agreement.gates,
           all.count, agreement.plans);
    return EXIT_SUCCESS;
}
