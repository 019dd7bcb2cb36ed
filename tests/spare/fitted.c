/* Gates with such laws as people fit, at the times where schedules fall. Collocation serves these.
 */
#include "fitted_gate.h"
#include "hard_gate.h"

#include "../support/draw.h"
#include "../support/support.h"

enum {
    GATES_IN_A_BATCH = 12,
    BATCHES = 12,
    LONG_UNITS = 33, /* enough for wide elements */
    FEW = 30000,     /* evaluations of a density: the tables take as many for two spares */
};

/* A caller's own integrator sends a gate to the tables, which share only the laws with collocation.
 */
static rejuv_options *options_for_tables(void)
{
    rejuv_options *options = NULL;
    rejuv_integrator *integrator = NULL;
    assert_ok(rejuv_options_new(&options, &failure));
    assert_ok(rejuv_integrator_new("gauss-kronrod", &integrator, &failure));
    assert_ok(rejuv_options_set_integrator(options, integrator, &failure));
    assert_ok(rejuv_options_set_tolerance(options, 1e-10, &failure));
    rejuv_integrator_free(integrator);
    return options;
}

START_TEST(random_gates_and_histories_agree_with_the_tables_within_their_estimates)
{
    rejuv_options *tables = options_for_tables();
    for (uint64_t i = 0; i < GATES_IN_A_BATCH; i++) {
        uint64_t seed = (uint64_t)_i * GATES_IN_A_BATCH + i;
        struct fitted_gate gate;
        fitted_gate_draw_any(seed, &gate);
        gate.count = gate.count < 7 ? gate.count : 7; /* the tables are slow */
        rejuv_model *model = fitted_gate_model(&gate);
        double time;
        rejuv_scheduler *scheduler = fitted_gate_history(seed, &gate, model, &time);
        double values[2];
        double errors[2];
        assert_ok(rejuv_scheduler_unreliability(scheduler, 1, &time, values, errors, &failure));
        assert_ok(rejuv_scheduler_set_options(scheduler, tables, &failure));
        assert_ok(
            rejuv_scheduler_unreliability(scheduler, 1, &time, values + 1, errors + 1, &failure));
        assert_close(values[0], values[1], 1e-9);
        ck_assert_msg(fabs(values[0] - values[1]) <= errors[0] + errors[1], "seed %d", (int)seed);
        rejuv_scheduler_free(scheduler);
        rejuv_model_free(model);
    }
    rejuv_options_free(tables);
}

static void assert_agrees_with_tables(const rejuv_ssp *ssp, double time)
{
    rejuv_options *tables = options_for_tables();
    double values[2];
    double errors[2];
    assert_ok(rejuv_ssp_unreliability(ssp, NULL, time, values, errors, &failure));
    assert_ok(rejuv_ssp_unreliability(ssp, tables, time, values + 1, errors + 1, &failure));
    assert_close(values[0], values[1], 1e-9);
    ck_assert_double_le(fabs(values[0] - values[1]), errors[0] + errors[1]);
    rejuv_options_free(tables);
}

START_TEST(long_fitted_gates_agree_with_the_tables)
{
    struct fitted_gate gate;
    fitted_gate_draw_long((uint64_t)_i, &gate);
    gate.count = gate.count < LONG_UNITS ? gate.count : LONG_UNITS;
    rejuv_ssp *ssp = fitted_gate_ssp(&gate);
    assert_agrees_with_tables(ssp, fitted_gate_time(&gate));
    rejuv_ssp_free(ssp);
}

START_TEST(long_gates_of_unlike_spares_agree_with_the_tables)
{
    struct hard_gate gate;
    hard_gate_draw_long((uint64_t)_i, &gate);
    assert_agrees_with_tables(gate.ssp, gate.time);
    hard_gate_clear(&gate);
}

static struct fitted_gate like_spares(struct fitted_unit spare, size_t count)
{
    struct fitted_gate gate = {.count = count + 1, .unreliability = 0.01};
    for (size_t i = 0; i <= count; i++)
        gate.units[i] = spare;
    return gate;
}

static rejuv_status evaluate_within(const struct fitted_gate *gate, size_t budget, double time,
                                    double *value)
{
    rejuv_options *options = NULL;
    assert_ok(rejuv_options_new(&options, &failure));
    assert_ok(rejuv_options_set_budget(options, budget, &failure));
    rejuv_ssp *ssp = fitted_gate_ssp(gate);
    rejuv_status status = rejuv_ssp_unreliability(ssp, options, time, value, NULL, &failure);
    rejuv_ssp_free(ssp);
    rejuv_options_free(options);
    return status;
}

/* Fits of real logs among them: 7 is the supervisor's, and 8.4 that of Li's data. */
static const struct fitted_law fits[] = {
    {WEIBULL_FALLING, 0.8, 100}, {WEIBULL_MILD, 3.5, 100},  {WEIBULL_STEEP, 7, 100},
    {WEIBULL_STEEP, 8.4, 100},   {WEIBULL_STEEP, 15, 100},  {EXPONENTIAL, 1, 100},
    {LOGNORMAL, 2, 100},         {LOGNORMAL, 6.7, 100},     {GAMMA, 4, 100},
    {LOGLOGISTIC, 4, 100},       {HYPOEXPONENTIAL, 3, 100},
};

START_TEST(eight_equal_spares_of_any_law_take_few_evaluations)
{
    struct fitted_unit spare = {fits[_i], STANDBY_EXPONENTIAL, {EXPONENTIAL, 1, 1000}};
    struct fitted_gate gate = like_spares(spare, 8);
    double value;
    assert_ok(evaluate_within(&gate, FEW, fitted_gate_time(&gate), &value));
    assert_close(value, 0.01, 1e-7);
}

START_TEST(spares_are_equal_by_their_parameters)
{
    struct fitted_unit spare = {{WEIBULL_MILD, 2, 100}, STANDBY_SLOWED, {WEIBULL_MILD, 2, 500}};
    struct fitted_gate gate = like_spares(spare, 64);
    double time = fitted_gate_time(&gate);
    double equal;
    double distinct;
    assert_ok(evaluate_within(&gate, FEW, time, &equal));
    for (size_t i = 1; i < gate.count; i += 2)
        gate.units[i].active.scale = nextafter(100, 101);
    assert_fails(evaluate_within(&gate, FEW, time, &distinct), REJUV_ERROR_TOLERANCE, "budget");
    assert_ok(evaluate_within(&gate, SIZE_MAX, time, &distinct));
    assert_close(distinct, equal, 2e-9);
}

static const struct {
    double shape;
    size_t spares;
} sums[] = {{0.5, 2}, {0.7, 8}, {1.5, 64}, {30, 2}, {30, 8}, {30, 64}, {200, 20}};

START_TEST(cold_gamma_spares_give_the_gamma_law_of_their_sum)
{
    double shape = sums[_i].shape;
    struct fitted_gate gate =
        like_spares((struct fitted_unit){.active = {GAMMA, shape, shape}, .standby = STANDBY_COLD},
                    sums[_i].spares);
    rejuv_dist *sum =
        law(format("{'type':'gamma','shape':%.17g,'rate':1}", shape * (double)gate.count));
    const double chances[] = {1e-6, 1e-3, 0.5};
    for (size_t i = 0; i < LENGTH(chances); i++) {
        double time;
        double value;
        assert_ok(rejuv_dist_value(sum, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD,
                                   -log1p(-chances[i]), &time, &failure));
        assert_ok(evaluate_within(&gate, SIZE_MAX, time, &value));
        assert_close(value, chances[i], 1e-9);
    }
    rejuv_dist_free(sum);
}

/* Each has a shape of its own, so that no two share a block. */
START_TEST(many_cold_gamma_spares_that_differ_give_the_gamma_law_of_their_sum)
{
    static const double chances[] = {1e-11, 1e-6, 1e-3, 0.5};
    uint64_t state = (uint64_t)_i;
    size_t count = _i ? (size_t)draw_log_uniform(&state, 15, 300) : REJUV_MAX_SPARES + 1;
    double typical = _i ? draw_log_uniform(&state, 0.6, 100) : 9;
    double total = 0;
    rejuv_dist *lifetimes[REJUV_MAX_SPARES + 1];
    for (size_t i = 0; i < count; i++) {
        double shape = typical * draw_log_uniform(&state, 1 / 1.4, 1.4);
        assert_ok(rejuv_dist_new_gamma(shape, 1, &lifetimes[i], &failure));
        total += shape;
    }
    rejuv_ssp *ssp = NULL;
    rejuv_dist *sum = NULL;
    assert_ok(rejuv_ssp_new(count, lifetimes, NULL, &ssp, &failure));
    assert_ok(rejuv_dist_new_gamma(total, 1, &sum, &failure));
    for (size_t i = 0; i < LENGTH(chances); i++) {
        double time;
        double value;
        assert_ok(rejuv_dist_value(sum, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD,
                                   -log1p(-chances[i]), &time, &failure));
        assert_ok(rejuv_ssp_unreliability(ssp, NULL, time, &value, NULL, &failure));
        assert_close(value, chances[i], 1e-9);
    }
    for (size_t i = 0; i < count; i++)
        rejuv_dist_free(lifetimes[i]);
    rejuv_dist_free(sum);
    rejuv_ssp_free(ssp);
}

/* Most of them are lost on standby, so that they all may fail far sooner than their lives allow. */
START_TEST(very_many_warm_spares_agree_with_the_tables)
{
    enum {
        COUNT = 157
    };
    rejuv_dist *active = law("{'type':'weibull','shape':0.858,'rate':1.06}");
    rejuv_dist *waiting = law("{'type':'exponential','rate':0.0202}");
    rejuv_dist *lifetimes[COUNT];
    rejuv_dist *standbys[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        lifetimes[i] = active;
        standbys[i] = waiting;
    }
    lifetimes[COUNT - 1] = law("{'type':'weibull','shape':2.86,'rate':1.98}");
    standbys[COUNT - 1] = law("{'type':'exponential','rate':0.7}");
    rejuv_ssp *ssp = NULL;
    assert_ok(rejuv_ssp_new(COUNT, lifetimes, standbys, &ssp, &failure));
    assert_agrees_with_tables(ssp, 48.5);
    rejuv_ssp_free(ssp);
    for (size_t i = COUNT - 2; i < COUNT; i++) {
        rejuv_dist_free(lifetimes[i]);
        rejuv_dist_free(standbys[i]);
    }
}

/* A standby law that is off in its last digit is not seen to be hot, and takes the integrals. */
START_TEST(spares_that_are_all_but_hot_give_the_product_of_their_laws)
{
    struct fitted_unit spare = {fits[_i], STANDBY_HOT, fits[_i]};
    struct fitted_gate gate = like_spares(spare, 5);
    double time = fitted_gate_time(&gate);
    double product;
    double integral;
    assert_ok(evaluate_within(&gate, 1, time, &product));
    spare.waiting.scale *= 1 + 1e-14;
    gate = like_spares(spare, 5);
    assert_ok(evaluate_within(&gate, SIZE_MAX, time, &integral));
    assert_close(integral, product, 1e-9);
}

/* Its hazard on standby reaches 280, and so its age on taking over 1e158. It counts for nothing. */
START_TEST(a_spare_that_is_lost_long_before_its_turn_changes_nothing)
{
    struct fitted_gate gate = {.count = 4};
    gate.units[0] = (struct fitted_unit){.active = {LOGNORMAL, 20, 20}, .standby = STANDBY_COLD};
    gate.units[1] =
        (struct fitted_unit){{LOGLOGISTIC, 0.77, 20}, STANDBY_SLOWED, {LOGNORMAL, 7.75, 1.09}};
    gate.units[2] = (struct fitted_unit){.active = {GAMMA, 3, 4}, .standby = STANDBY_COLD};
    gate.units[3] = gate.units[2];
    double with;
    double without;
    assert_ok(evaluate_within(&gate, SIZE_MAX, 24 + 2 * _i, &with));
    gate.units[1] = gate.units[--gate.count];
    assert_ok(evaluate_within(&gate, SIZE_MAX, 24 + 2 * _i, &without));
    assert_close(with, without, 2e-9);
}

/* The third unit is likeliest to fail in time far beyond the quantiles that bound its run. */
START_TEST(a_rare_failure_through_the_far_tail_of_a_steep_spare_agrees_with_the_tables)
{
    struct fitted_gate gate = {.count = 4};
    gate.units[0].active = (struct fitted_law){GAMMA, 4.87, 587};
    gate.units[1].active = (struct fitted_law){GAMMA, 1.54, 75862};
    gate.units[2].active = (struct fitted_law){LOGLOGISTIC, 20, 36500};
    gate.units[3].active = (struct fitted_law){EXPONENTIAL, 1, 2.46};
    for (size_t i = 0; i < gate.count; i++)
        gate.units[i].standby = STANDBY_COLD;
    rejuv_ssp *ssp = fitted_gate_ssp(&gate);
    assert_agrees_with_tables(ssp, 11221);
    rejuv_ssp_free(ssp);
}

/* Their curve rises from 1e-300 to 1 within a factor of two in time. */
START_TEST(a_rough_plan_of_many_steep_spares_is_near_the_exact_one)
{
    struct fitted_gate gate =
        like_spares((struct fitted_unit){.active = fits[4], .standby = STANDBY_COLD}, 64);
    rejuv_model *model = fitted_gate_model(&gate);
    rejuv_scheduler *scheduler = NULL;
    rejuv_options *options = NULL;
    double time;
    assert_ok(rejuv_options_new(&options, &failure));
    assert_ok(rejuv_options_set_tolerance(options, 1e-2, &failure));
    assert_ok(rejuv_scheduler_new(model, &scheduler, &failure));
    assert_ok(rejuv_scheduler_set_options(scheduler, options, &failure));
    assert_ok(rejuv_scheduler_next(scheduler, &time, &failure));
    assert_close(time, fitted_gate_time(&gate), 1e-2);
    rejuv_scheduler_free(scheduler);
    rejuv_options_free(options);
    rejuv_model_free(model);
}

/* The tables take over a million evaluations for each of these. */
START_TEST(sixty_four_equal_spares_of_any_law_take_few_evaluations)
{
    struct fitted_law waiting = fits[_i];
    waiting.scale *= 10;
    for (enum standby standby = STANDBY_COLD; standby <= STANDBY_SLOWED; standby++) {
        struct fitted_gate gate = like_spares((struct fitted_unit){fits[_i], standby, waiting}, 64);
        double value;
        assert_ok(evaluate_within(&gate, 3 * (size_t)FEW, fitted_gate_time(&gate), &value));
        assert_close(value, 0.01, 1e-6);
    }
}

/* Elements as narrow as for a few spares would take more. */
START_TEST(sixty_four_steep_spares_that_differ_take_few_evaluations)
{
    struct fitted_unit spare = {
        fits[3], _i ? STANDBY_EXPONENTIAL : STANDBY_COLD, {EXPONENTIAL, 1, 1000}};
    struct fitted_gate gate = like_spares(spare, 64);
    for (size_t i = 1; i < gate.count; i++)
        gate.units[i].active.scale += (double)(i % 7);
    double value;
    assert_ok(evaluate_within(&gate, (_i ? 14 : 8) * (size_t)FEW, fitted_gate_time(&gate), &value));
    assert_close(value, 0.01, 1e-6);
}

static const char *weibull_text(double shape, double scale)
{
    return format("{'type':'weibull','shape':%.17g,'scale':%.17g}", shape, scale);
}

/* Ageing beside crashes at start-up, or beside random ones, with every scale times a factor. */
static rejuv_dist *draw_compound(uint64_t seed, double factor)
{
    const char *ageing = weibull_text(draw_log_uniform(&seed, 2, 12), 100 * factor);
    if (draw_index(&seed, 2))
        return law(format("{'type':'competing','parts':[%s,%s]}", ageing,
                          weibull_text(1.0, factor * draw_log_uniform(&seed, 100, 5000))));
    double share = draw_uniform(&seed, 0.02, 0.2);
    double shape = draw_log_uniform(&seed, 0.6, 2);
    return law(format("{'type':'mixture','shares':[%.17g,%.17g],'parts':[%s,%s]}", 1 - share, share,
                      ageing, weibull_text(shape, factor * draw_log_uniform(&seed, 2, 20))));
}

START_TEST(cold_and_slowed_spares_of_compound_laws_agree_with_the_tables)
{
    uint64_t state = 77 * (uint64_t)_i;
    rejuv_dist *active = draw_compound((uint64_t)_i, 1);
    rejuv_dist *waiting = _i % 2 ? draw_compound((uint64_t)_i, draw_uniform(&state, 2, 30)) : NULL;
    rejuv_dist *lifetimes[] = {active, active, active, active};
    rejuv_dist *standbys[] = {NULL, waiting, waiting, waiting};
    size_t count = 2 + draw_index(&state, 3);
    double time = draw_uniform(&state, 30, 80) * (double)count;
    rejuv_ssp *ssp = NULL;
    assert_ok(rejuv_ssp_new(count, lifetimes, standbys, &ssp, &failure));
    assert_agrees_with_tables(ssp, time);
    rejuv_ssp_free(ssp);
    rejuv_dist_free(active);
    rejuv_dist_free(waiting);
}

void add_tests(TCase *tests)
{
    add_long_test(tests, random_gates_and_histories_agree_with_the_tables_within_their_estimates,
                  BATCHES);
    add_table_test(tests, eight_equal_spares_of_any_law_take_few_evaluations, fits);
    add_table_test(tests, sixty_four_equal_spares_of_any_law_take_few_evaluations, fits);
    tcase_add_loop_test(tests, sixty_four_steep_spares_that_differ_take_few_evaluations, 0, 2);
    add_long_test(tests, long_fitted_gates_agree_with_the_tables, 24);
    add_long_test(tests, long_gates_of_unlike_spares_agree_with_the_tables, 12);
    add_long_test(tests, many_cold_gamma_spares_that_differ_give_the_gamma_law_of_their_sum, 24);
    add_long_test(tests, very_many_warm_spares_agree_with_the_tables, 1);
    add_long_test(tests, cold_and_slowed_spares_of_compound_laws_agree_with_the_tables, 24);
    tcase_add_test(tests, spares_are_equal_by_their_parameters);
    add_table_test(tests, cold_gamma_spares_give_the_gamma_law_of_their_sum, sums);
    add_table_test(tests, spares_that_are_all_but_hot_give_the_product_of_their_laws, fits);
    tcase_add_loop_test(tests, a_spare_that_is_lost_long_before_its_turn_changes_nothing, 0, 4);
    tcase_add_test(tests,
                   a_rare_failure_through_the_far_tail_of_a_steep_spare_agrees_with_the_tables);
    tcase_add_test(tests, a_rough_plan_of_many_steep_spares_is_near_the_exact_one);
}
