#include "hard_gate.h"

#include "../support/draw.h"

#include <math.h>

/* A law of any type, about `scale` long and as sharp as a Weibull law of a drawn shape. */
static rejuv_dist *draw_law(uint64_t *state, double scale)
{
    size_t corner = draw_index(state, 8);
    double shape = corner == 0 ? 0.3 : corner == 1 ? 20 : draw_log_uniform(state, 0.3, 20);
    double rates[] = {1 / scale, draw_log_uniform(state, 1, 1e3) / scale, 1 / scale};
    rejuv_dist *dist = NULL;
    switch (draw_index(state, 7)) {
    case 0:
        rejuv_dist_new_exponential(1 / scale, &dist, NULL);
        break;
    case 1:
        rejuv_dist_new_lognormal(log(scale), 1 / shape, &dist, NULL);
        break;
    case 2:
        rejuv_dist_new_gamma(shape, shape / scale, &dist, NULL);
        break;
    case 3:
        rejuv_dist_new_loglogistic(shape, scale, &dist, NULL);
        break;
    case 4:
        rejuv_dist_new_hypoexponential(2 + draw_index(state, 2), rates, &dist, NULL);
        break;
    default:
        rejuv_dist_new_weibull(shape, 1 / scale, &dist, NULL);
    }
    return dist;
}

static void draw_unit(uint64_t *state, double spread, double scale, struct hard_gate *gate,
                      size_t unit)
{
    double standby_scale = draw_log_uniform(state, 1, spread);
    size_t warmth = gate->family == HOT ? 0 : gate->family == COLD ? 1 : draw_index(state, 5);
    if (gate->family == COLD_GAMMA) {
        rejuv_dist_new_gamma(draw_log_uniform(state, 0.3, 20), 1, &gate->lifetimes[unit], NULL);
    } else if (gate->family >= WARM_EXPONENTIAL) {
        rejuv_dist_new_exponential(1 / scale, &gate->lifetimes[unit], NULL);
        if (gate->family == WARM_EXPONENTIAL)
            rejuv_dist_new_exponential(1 / standby_scale, &gate->standbys[unit], NULL);
    } else {
        uint64_t twin = *state;
        gate->lifetimes[unit] = draw_law(state, scale);
        if (warmth != 1)
            gate->standbys[unit] = warmth ? draw_law(state, standby_scale) : draw_law(&twin, scale);
    }
}

static void draw_gate(uint64_t seed, size_t most_units, struct hard_gate *gate)
{
    static const size_t spare_counts[] = {1, 2, 2, 3, 3, 4, 5, 6, 8, 12, 16, 32, 64};
    uint64_t state = seed;
    *gate = (struct hard_gate){.family = (enum family)(seed % FAMILIES)};
    size_t choices = gate->family == MIXED_SHORT ? 3 : gate->family == WARM_EXPONENTIAL ? 7 : 13;
    gate->count = 1 + spare_counts[draw_index(&state, choices)];
    gate->count = gate->count < most_units ? gate->count : 2 + gate->count % (most_units - 1);
    double spread = draw_index(&state, 2) ? 1e6 : draw_log_uniform(&state, 1, 1e6);
    double longest = 0;
    for (size_t unit = 0; unit < gate->count; unit++) {
        double scale = gate->family == COLD_GAMMA ? 10 : draw_log_uniform(&state, 1, spread);
        longest = fmax(longest, scale);
        draw_unit(&state, spread, scale, gate, unit);
    }
    rejuv_ssp_new(gate->count, gate->lifetimes, gate->standbys, &gate->ssp, NULL);

    rejuv_options *rough = NULL;
    rejuv_options_new(&rough, NULL);
    rejuv_options_set_tolerance(rough, 0.1, NULL);
    gate->time = longest * draw_log_uniform(&state, 1e-6, 100);
    for (;;) {
        double value = 0;
        rejuv_ssp_unreliability(gate->ssp, rough, gate->time, &value, NULL, NULL);
        if (value > 1e-100 || gate->time > 50 * longest)
            break;
        gate->time *= value > 1e-200 ? 2 : 8;
    }
    rejuv_options_free(rough);
}

void hard_gate_draw(uint64_t seed, struct hard_gate *gate)
{
    draw_gate(seed, SIZE_MAX, gate);
}

void hard_gate_draw_few(uint64_t seed, struct hard_gate *gate)
{
    draw_gate(seed, 6, gate);
}

/* One law in four has a second part, with a share as small as 1e-7. */
static rejuv_dist *draw_any_law(uint64_t state, double scale)
{
    rejuv_dist *parts[] = {draw_law(&state, scale), NULL};
    if (draw_index(&state, 4))
        return parts[0];
    double share = draw_log_uniform(&state, 1e-7, 0.3);
    rejuv_dist *mixture = NULL;
    parts[1] = draw_law(&state, scale * draw_log_uniform(&state, 0.05, 4));
    rejuv_dist_new_mixture(2, (double[]){1 - share, share}, parts, &mixture, NULL);
    rejuv_dist_free(parts[0]);
    rejuv_dist_free(parts[1]);
    return mixture;
}

/* A seed gives a kind of unit. It is cold, or waits on its own law slowed down, or on another. */
static void draw_of_kind(uint64_t state, double spread, size_t warmth, struct hard_gate *gate,
                         size_t unit)
{
    double scale = draw_log_uniform(&state, 1 / spread, spread);
    double slowed = scale * draw_log_uniform(&state, 1.2, 100);
    gate->lifetimes[unit] = draw_any_law(state, scale);
    if (warmth == 1)
        rejuv_dist_new_exponential(1 / slowed, &gate->standbys[unit], NULL);
    else if (warmth > 1)
        gate->standbys[unit] = draw_any_law(warmth == 2 ? state : ~state, slowed);
}

/* Halves a range of times until the unreliability is within a factor of two. */
static double find_time(const rejuv_ssp *ssp, double unreliability, double latest)
{
    rejuv_options *rough = NULL;
    rejuv_options_new(&rough, NULL);
    rejuv_options_set_tolerance(rough, 0.1, NULL);
    double range[] = {0, latest};
    double value = 0;
    double time = latest;
    for (int step = 0; step < 16 && !(fabs(log(value / unreliability)) < M_LN2); step++) {
        time = (range[0] + range[1]) / 2;
        rejuv_ssp_unreliability(ssp, rough, time, &value, NULL, NULL);
        range[value > unreliability] = time;
    }
    rejuv_options_free(rough);
    return time;
}

void hard_gate_draw_long(uint64_t seed, struct hard_gate *gate)
{
    const size_t most_kinds = 3;
    uint64_t state = ~seed;
    *gate = (struct hard_gate){.family = MIXED};
    gate->count = (size_t)draw_log_uniform(&state, 17, MOST_UNITS + 1);
    size_t kinds = 1 + draw_index(&state, most_kinds);
    size_t order = draw_index(&state, 3);
    size_t warmth = draw_index(&state, 4);
    double spread = draw_index(&state, 2) ? 1.5 : 20;
    for (size_t unit = 0; unit < gate->count; unit++) {
        size_t choices[] = {unit % kinds, unit * kinds / gate->count, unit + 1 == gate->count};
        size_t kind = unit ? choices[order] : seed % 2 * most_kinds;
        draw_of_kind(seed * (most_kinds + 1) + kind, spread, warmth, gate, unit);
    }
    rejuv_ssp_new(gate->count, gate->lifetimes, gate->standbys, &gate->ssp, NULL);
    gate->time =
        find_time(gate->ssp, draw_log_uniform(&state, 1e-8, 0.5), 2 * spread * (double)gate->count);
}

void hard_gate_clear(struct hard_gate *gate)
{
    rejuv_ssp_free(gate->ssp);
    for (size_t unit = 0; unit < gate->count; unit++) {
        rejuv_dist_free(gate->lifetimes[unit]);
        rejuv_dist_free(gate->standbys[unit]);
    }
}
