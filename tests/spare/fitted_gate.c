#include "fitted_gate.h"

#include "../support/draw.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

const char *const law_family_names[] = {
    "Weibull, 0.5 to 1", "Weibull, 1 to 3.5", "Weibull, 3.5 to 20",
    "exponential",       "lognormal",         "gamma",
    "log-logistic",      "hypoexponential",   "mixed",
};

const char *const standby_names[] = {"hot", "cold", "warm, slowed", "warm, exponential", "mixed"};

static const struct {
    double least, most;
} shapes[ANY_FAMILY] = {{0.5, 1},      {1, 3.5},  {3.5, 20}, {1, 1},
                        {1 / 1.5, 10}, {0.5, 30}, {1.5, 15}, {1.2, 20}};

static rejuv_error *problem;

static void require(rejuv_status status)
{
    if (status) {
        fprintf(stderr, "%s\n", rejuv_error_message(problem));
        exit(EXIT_FAILURE);
    }
}

static struct fitted_law draw_law(uint64_t *state, enum law_family family, double scale)
{
    if (family == ANY_FAMILY)
        family = (enum law_family)draw_index(state, ANY_FAMILY);
    return (struct fitted_law){
        family, draw_log_uniform(state, shapes[family].least, shapes[family].most), scale};
}

/* As another fit of the same software would come out. */
static struct fitted_law refit(uint64_t *state, struct fitted_law law)
{
    law.shape *= draw_log_uniform(state, 1 / 1.15, 1.15);
    law.shape = fmin(fmax(law.shape, shapes[law.family].least), shapes[law.family].most);
    law.scale *= draw_log_uniform(state, 1 / 1.3, 1.3);
    return law;
}

static struct fitted_unit spare_of(struct fitted_law law, enum standby standby, double slower)
{
    struct fitted_law waiting = law;
    waiting.scale *= standby == STANDBY_HOT ? 1 : slower;
    if (standby == STANDBY_EXPONENTIAL)
        waiting = (struct fitted_law){EXPONENTIAL, 1, waiting.scale};
    return (struct fitted_unit){law, standby, waiting};
}

void fitted_gate_draw(uint64_t seed, struct gate_kind kind, struct fitted_gate *gate)
{
    uint64_t state = seed;
    gate->count = kind.spares + 1;
    gate->unreliability = draw_log_uniform(&state, 1e-6, 0.5);
    struct fitted_law law = draw_law(&state, kind.family, draw_log_uniform(&state, 1, 1000));
    gate->units[0] = (struct fitted_unit){.active = law, .standby = STANDBY_COLD};

    /* Half of the spares run the primary's software, and half have a law of their own. */
    if (draw_index(&state, 2) || kind.family == ANY_FAMILY)
        law = draw_law(&state, kind.family, law.scale * draw_log_uniform(&state, 1 / 3.0, 3));
    double slower = draw_log_uniform(&state, 2, 30);
    for (size_t i = 1; i < gate->count; i++) {
        if (i > 1 && !kind.distinct) {
            gate->units[i] = gate->units[1];
            continue;
        }
        enum standby standby = (enum standby)draw_index(&state, ANY_STANDBY);
        struct fitted_law own =
            kind.family == ANY_FAMILY ? draw_law(&state, ANY_FAMILY, law.scale) : law;
        gate->units[i] = spare_of(kind.distinct ? refit(&state, own) : own,
                                  kind.standby == ANY_STANDBY ? standby : kind.standby, slower);
    }
}

void fitted_gate_draw_any(uint64_t seed, struct fitted_gate *gate)
{
    static const size_t spares[] = {1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 4, 5, 8, 8, 0};
    uint64_t state = ~seed;
    struct gate_kind kind;
    kind.family = (enum law_family)draw_index(&state, ANY_FAMILY + 1);
    kind.standby = (enum standby)draw_index(&state, ANY_STANDBY + 1);
    kind.distinct = draw_index(&state, 2);
    kind.spares = spares[draw_index(&state, sizeof spares / sizeof *spares)];
    if (kind.spares == 0)
        kind.spares = (size_t)draw_log_uniform(&state, 9, MOST_FITTED_UNITS);
    fitted_gate_draw(seed, kind, gate);
}

void fitted_gate_draw_long(uint64_t seed, struct fitted_gate *gate)
{
    const size_t most = MOST_FITTED_UNITS - 1;
    uint64_t state = ~seed;
    struct gate_kind kind;
    kind.family = (enum law_family)draw_index(&state, ANY_FAMILY + 1);
    kind.standby = (enum standby)(STANDBY_COLD + draw_index(&state, ANY_STANDBY));
    kind.distinct = draw_index(&state, 2);
    kind.spares = draw_index(&state, 2) ? most : (size_t)draw_log_uniform(&state, 10, (double)most);
    fitted_gate_draw(seed, kind, gate);
}

static rejuv_dist *make(struct fitted_law law)
{
    rejuv_dist *dist = NULL;
    double rates[] = {(1 + 1 / law.shape) / law.scale, (1 + law.shape) / law.scale};
    switch (law.family) {
    case WEIBULL_FALLING:
    case WEIBULL_MILD:
    case WEIBULL_STEEP:
        require(rejuv_dist_new_weibull(law.shape, 1 / law.scale, &dist, &problem));
        break;
    case EXPONENTIAL:
        require(rejuv_dist_new_exponential(1 / law.scale, &dist, &problem));
        break;
    case LOGNORMAL:
        require(rejuv_dist_new_lognormal(log(law.scale), 1 / law.shape, &dist, &problem));
        break;
    case GAMMA:
        require(rejuv_dist_new_gamma(law.shape, law.shape / law.scale, &dist, &problem));
        break;
    case LOGLOGISTIC:
        require(rejuv_dist_new_loglogistic(law.shape, law.scale, &dist, &problem));
        break;
    case HYPOEXPONENTIAL:
        require(rejuv_dist_new_hypoexponential(2, rates, &dist, &problem));
        break;
    case ANY_FAMILY:
        break;
    }
    return dist;
}

static rejuv_dist *make_standby(const struct fitted_unit *unit)
{
    return unit->standby == STANDBY_COLD ? NULL : make(unit->waiting);
}

rejuv_ssp *fitted_gate_ssp(const struct fitted_gate *gate)
{
    rejuv_dist *lifetimes[MOST_FITTED_UNITS] = {NULL};
    rejuv_dist *standbys[MOST_FITTED_UNITS] = {NULL};
    for (size_t i = 0; i < gate->count; i++) {
        lifetimes[i] = make(gate->units[i].active);
        standbys[i] = make_standby(&gate->units[i]);
    }
    rejuv_ssp *ssp = NULL;
    require(rejuv_ssp_new(gate->count, lifetimes, standbys, &ssp, &problem));
    for (size_t i = 0; i < gate->count; i++) {
        rejuv_dist_free(lifetimes[i]);
        rejuv_dist_free(standbys[i]);
    }
    return ssp;
}

struct unit_name {
    char text[24];
};

static struct unit_name name_of(size_t unit)
{
    struct unit_name name;
    snprintf(name.text, sizeof name.text, "u%zu", unit);
    return name;
}

rejuv_model *fitted_gate_model(const struct fitted_gate *gate)
{
    static const char *const levels[] = {"low", "high"};
    struct unit_name names[MOST_FITTED_UNITS];
    const char *inputs[MOST_FITTED_UNITS];
    rejuv_tree *tree = NULL;
    uint64_t state = (uint64_t)(1e9 * gate->units[0].active.scale);
    require(rejuv_tree_new(&tree, &problem));
    for (size_t i = 0; i < gate->count; i++) {
        struct fitted_law busy = refit(&state, gate->units[i].active);
        if (draw_index(&state, 2))
            busy = draw_law(&state, draw_index(&state, 2) ? busy.family : ANY_FAMILY, busy.scale);
        busy.scale /= draw_log_uniform(&state, 1, 3);
        rejuv_dist *lifetimes[] = {make(gate->units[i].active), make(busy)};
        rejuv_dist *standby = make_standby(&gate->units[i]);
        names[i] = name_of(i);
        inputs[i] = names[i].text;
        require(rejuv_tree_add_component_by_usage(tree, inputs[i], 2, levels, lifetimes, levels[0],
                                                  standby, &problem));
        rejuv_dist_free(lifetimes[0]);
        rejuv_dist_free(lifetimes[1]);
        rejuv_dist_free(standby);
    }
    rejuv_model *model = NULL;
    require(rejuv_tree_add_gate(tree, "gate", "ssp", 0, gate->count, inputs, &problem));
    require(rejuv_tree_finish(tree, "gate", &problem));
    require(rejuv_model_new(tree, REJUV_TIME_UNIT_DAY, &model, &problem));
    require(rejuv_model_set_threshold(model, 1 - gate->unreliability, &problem));
    rejuv_tree_free(tree);
    return model;
}

double fitted_gate_time(const struct fitted_gate *gate)
{
    rejuv_model *model = fitted_gate_model(gate);
    rejuv_scheduler *scheduler = NULL;
    double time = 0;
    require(rejuv_scheduler_new(model, &scheduler, &problem));
    require(rejuv_scheduler_next(scheduler, &time, &problem));
    rejuv_scheduler_free(scheduler);
    rejuv_model_free(model);
    return time;
}

/* Roughly, so that drawing a gate takes no longer than checking it. */
static double deadline(const rejuv_scheduler *scheduler)
{
    rejuv_scheduler *copy = NULL;
    rejuv_options *rough = NULL;
    double time = 0;
    require(rejuv_options_new(&rough, &problem));
    require(rejuv_options_set_tolerance(rough, 1e-3, &problem));
    require(rejuv_scheduler_copy(scheduler, &copy, &problem));
    require(rejuv_scheduler_set_options(copy, rough, &problem));
    rejuv_status status = rejuv_scheduler_next(copy, &time, &problem);
    require(status == REJUV_ERROR_TOLERANCE ? REJUV_OK : status);
    rejuv_scheduler_free(copy);
    rejuv_options_free(rough);
    return time;
}

rejuv_scheduler *fitted_gate_history(uint64_t seed, const struct fitted_gate *gate,
                                     const rejuv_model *model, double *time)
{
    uint64_t state = seed ^ UINT64_C(0x5555555555555555);
    rejuv_scheduler *scheduler = NULL;
    require(rejuv_scheduler_new(model, &scheduler, &problem));
    *time = deadline(scheduler);
    size_t events = draw_index(&state, 6);
    double now = 0;
    if (events == 0 || events == 1) {
        now = *time * draw_log_uniform(&state, 1e-3, 1);
        size_t unit = draw_index(&state, 2) ? 0 : draw_index(&state, gate->count);
        require(rejuv_scheduler_restarted(scheduler, now, name_of(unit).text, &problem));
        *time = deadline(scheduler);
    }
    bool high[MOST_FITTED_UNITS] = {false};
    for (size_t left = events == 1 || events == 2 ? 1 + draw_index(&state, 3) : 0; left; left--) {
        size_t unit = draw_index(&state, 2) ? 0 : draw_index(&state, gate->count);
        now += (*time - now) * draw_uniform(&state, 0, 1) / (double)left;
        high[unit] = !high[unit];
        require(rejuv_scheduler_usage(scheduler, now, name_of(unit).text,
                                      high[unit] ? "high" : "low", &problem));
        *time = fmax(deadline(scheduler), now);
    }

    /* A unit that is seen alive at many times its life makes the gate due at once. */
    *time = *time > now ? *time : 2 * now;
    return scheduler;
}
