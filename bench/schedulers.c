/* Large trees, re-planning, samples and fleets. */
#include "measure.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

enum {
    FLEET = 100000,
    SAMPLES = 10000000,
};

struct task {
    char *text;
    size_t size;
    rejuv_model *model;
    rejuv_scheduler *scheduler; /* the state to start from */
    const char *component;
    bool restart; /* or a change of usage */
    double time;
};

static size_t heap_in_use(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

/* An OR of two-spare gates, no two alike. */
static void write_tree(size_t gates, struct task *task)
{
    FILE *file = open_memstream(&task->text, &task->size);
    fputs("{\"format\":1,\"top\":\"top\",\"schedule\":{\"threshold\":0.99},\"components\":{", file);
    for (size_t i = 0; i < 3 * gates; i++) {
        double spread = (double)i / (double)(3 * gates);
        fprintf(file,
                "%s\"c%zu\":{\"lifetime\":{\"type\":\"weibull\",\"shape\":%.6f,\"rate\":%.8f}",
                i ? "," : "", i, 1.3 + 0.3 * spread, 0.005 + 0.01 * spread);
        if (i % 3)
            fprintf(file, ",\"standby\":{\"type\":\"exponential\",\"rate\":%.8f}",
                    0.001 + 0.002 * spread);
        fputc('}', file);
    }
    fputs("},\"gates\":{", file);
    for (size_t i = 0; i < gates; i++)
        fprintf(file, "\"g%zu\":{\"type\":\"ssp\",\"inputs\":[\"c%zu\",\"c%zu\",\"c%zu\"]},", i,
                3 * i, 3 * i + 1, 3 * i + 2);
    fputs("\"top\":{\"type\":\"or\",\"inputs\":[", file);
    for (size_t i = 0; i < gates; i++)
        fprintf(file, "%s\"g%zu\"", i ? "," : "", i);
    fputs("]}}}", file);
    fclose(file);
}

static void run_first_plan(void *context)
{
    const struct task *task = context;
    rejuv_scheduler *scheduler = NULL;
    double due;
    must(rejuv_scheduler_new(task->model, &scheduler, &failure));
    must(rejuv_scheduler_next(scheduler, &due, &failure));
    rejuv_scheduler_free(scheduler);
}

static void run_load_and_plan(void *context)
{
    struct task *task = context;
    rejuv_model_free(task->model);
    task->model = NULL;
    must(rejuv_model_parse(task->text, task->size, NULL, &task->model, &failure));
    run_first_plan(task);
}

static void run_event(void *context)
{
    const struct task *task = context;
    rejuv_scheduler *copy = NULL;
    double due;
    must(rejuv_scheduler_copy(task->scheduler, &copy, &failure));
    must(task->restart
             ? rejuv_scheduler_restarted(copy, task->time, task->component, &failure)
             : rejuv_scheduler_usage(copy, task->time, task->component, "high", &failure));
    must(rejuv_scheduler_next(copy, &due, &failure));
    rejuv_scheduler_free(copy);
}

static void run_sample(void *context)
{
    static const char *const metrics[] = {"cpu", "mem", "disk"};
    static const double values[] = {0.5, 0.3, 0.1};
    struct task *task = context;
    must(rejuv_scheduler_sample(task->scheduler, task->time += 1e-9, "PA", 3, metrics, values,
                                &failure));
}

static rejuv_scheduler *planned(const rejuv_model *model)
{
    rejuv_scheduler *scheduler = NULL;
    double due;
    must(rejuv_scheduler_new(model, &scheduler, &failure));
    must(rejuv_scheduler_next(scheduler, &due, &failure));
    return scheduler;
}

static void time_large_trees(void)
{
    struct task large = {.component = "c1", .restart = true, .time = 1};
    struct task small = {0};
    write_tree(10000, &large);
    write_tree(1000, &small);
    struct work loads[] = {{run_load_and_plan, &large, 0}, {run_load_and_plan, &small, 0}};
    measure(2, loads);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    print_growth("10,000 gates, load and plan, beside 1,000", loads[0].seconds, loads[1].seconds,
                 12);
    printf("  peak memory of this process %.0f MB (under 100)\n",
           (double)usage.ru_maxrss * 1024e-6);

    large.scheduler = planned(large.model);
    struct work plans[] = {{run_event, &large, 0}, {run_first_plan, &large, 0}};
    measure(2, plans);
    print_growth("restart in 10,000 gates, beside a first plan", plans[0].seconds, plans[1].seconds,
                 1);
    rejuv_scheduler_free(large.scheduler);
    rejuv_model_free(large.model);
    rejuv_model_free(small.model);
    free(large.text);
    free(small.text);
}

static void time_events(rejuv_model *model)
{
    struct task usage = {.model = model, .scheduler = planned(model), .component = "PA", .time = 8};
    struct task restart = {
        .scheduler = usage.scheduler, .component = "HA1", .restart = true, .time = 20};
    struct task sample = {.scheduler = planned(model)};
    struct work works[] = {{run_first_plan, &usage, 0},
                           {run_event, &usage, 0},
                           {run_event, &restart, 0},
                           {run_sample, &sample, 0}};
    measure(4, works);
    print_growth("re-plan after a usage change, beside a first plan", works[1].seconds,
                 works[0].seconds, 3);
    print_growth("re-plan after a restart, beside a first plan", works[2].seconds, works[0].seconds,
                 3);
    print_speedup("a sample that changes no level, beside a plan", works[3].seconds,
                  works[0].seconds, 200);

    size_t heap = heap_in_use();
    double seconds[10];
    for (size_t tenth = 0; tenth < 10; tenth++) {
        double start = seconds_now();
        for (size_t i = 0; i < SAMPLES / 10; i++)
            run_sample(&sample);
        seconds[tenth] = (seconds_now() - start) * 10 / SAMPLES;
    }
    printf("ten million samples: %s each at first, %s at last; the heap grew by %zu bytes\n",
           duration(seconds[0]), duration(seconds[9]), heap_in_use() - heap);
    rejuv_scheduler_free(usage.scheduler);
    rejuv_scheduler_free(sample.scheduler);
}

static void time_long_histories(rejuv_model *model)
{
    struct task tasks[2];
    for (size_t i = 0, changes = 10000; i < 2; i++, changes /= 10) {
        tasks[i] = (struct task){.scheduler = planned(model), .component = "PA", .time = 21};
        for (size_t j = 1; j <= changes; j++)
            must(rejuv_scheduler_usage(tasks[i].scheduler, 20 * (double)j / (double)changes, "PA",
                                       j % 2 ? "low" : "med", &failure));
    }
    struct work works[] = {{run_event, &tasks[0], 0}, {run_event, &tasks[1], 0}};
    measure(2, works);
    print_growth("re-plan after 10,000 level changes, beside 1,000", works[0].seconds,
                 works[1].seconds, 10);
    rejuv_scheduler_free(tasks[0].scheduler);
    rejuv_scheduler_free(tasks[1].scheduler);
}

static void weigh_fleet(rejuv_model *model)
{
    rejuv_fleet *fleet = NULL;
    size_t heap = heap_in_use();
    must(rejuv_fleet_new(&fleet, &failure));
    for (size_t i = 0; i < FLEET; i++) {
        rejuv_scheduler *scheduler = NULL;
        must(rejuv_scheduler_new(model, &scheduler, &failure));
        must(rejuv_scheduler_usage(scheduler, 1, "PA", "high", &failure));
        must(rejuv_fleet_add(fleet, scheduler, &failure));
        rejuv_scheduler_free(scheduler);
    }
    printf("100,000 schedulers in a fleet, one change each: %zu bytes each (under 2,048)\n",
           (heap_in_use() - heap) / FLEET);
    rejuv_fleet_free(fleet);
}

int main(void)
{
    time_large_trees();
    rejuv_model *model = NULL;
    must(rejuv_model_load(EXAMPLES "/ehr.json", &model, &failure));
    time_events(model);
    time_long_histories(model);
    weigh_fleet(model);
    rejuv_model_free(model);
    return EXIT_SUCCESS;
}
