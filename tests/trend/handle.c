/* The trend's handle, and its forecast as a law. */
#include "../support/support.h"
#include "score.h"

static rejuv_trend *line(double limit, int count, double slope)
{
    rejuv_trend *trend = NULL;
    assert_ok(rejuv_trend_new(REJUV_BOUND_LIMIT, limit, &trend, &failure));
    for (int time = 0; time < count; time++)
        assert_ok(rejuv_trend_add(trend, time, 100 + slope * time, &failure));
    return trend;
}

static double safe_for(rejuv_trend *trend, double threshold)
{
    double time;
    assert_ok(rejuv_trend_safe_for(trend, threshold, &time, &failure));
    return time;
}

START_TEST(a_straight_line_reaches_the_limit_when_arithmetic_says)
{
    rejuv_trend *trend = line(1100, 201, 2);
    double rate;
    assert_ok(rejuv_trend_rate(trend, &rate, NULL, NULL, &failure));
    assert_close(rate, 2, 1e-6);
    assert_close(safe_for(trend, 0.5), 300, 1e-3);
    ck_assert_int_eq(rejuv_trend_judge(trend), REJUV_TREND_VERDICT_LEAKING);

    assert_ok(rejuv_trend_set_limit(trend, 700, &failure));
    assert_close(safe_for(trend, 0.5), 100, 1e-3);
    rejuv_trend_free(trend);
}

START_TEST(two_samples_are_too_few)
{
    rejuv_trend *trend = line(1000, 2, 1);
    rejuv_dist *dist = NULL;
    double number;
    ck_assert_int_eq(rejuv_trend_judge(trend), REJUV_TREND_VERDICT_TOO_FEW_SAMPLES);
    assert_fails(rejuv_trend_safe_for(trend, 0.95, &number, &failure), REJUV_ERROR_NO_SOLUTION,
                 "a forecast takes 8 at different times, and this run has 2");
    assert_fails(rejuv_trend_rate(trend, &number, NULL, NULL, &failure), REJUV_ERROR_NO_SOLUTION,
                 "too few");
    assert_fails(rejuv_trend_dist(trend, &dist, &failure), REJUV_ERROR_NO_SOLUTION, "too few");
    rejuv_trend_free(trend);
}

START_TEST(a_constant_series_never_runs_out)
{
    rejuv_trend *trend = line(100.001, 500, 0);
    rejuv_dist *dist = NULL;
    ck_assert_int_eq(rejuv_trend_judge(trend), REJUV_TREND_VERDICT_NO_LEAK);
    ck_assert_double_eq(safe_for(trend, 0.999999), INFINITY);
    assert_ok(rejuv_trend_dist(trend, &dist, &failure));
    ck_assert_double_eq(law_value(dist, REJUV_FUNCTION_CDF, 1e12), 0);
    ck_assert_double_eq(law_value(dist, REJUV_FUNCTION_HAZARD, 0), 0);
    rejuv_dist_free(dist);
    rejuv_trend_free(trend);
}

START_TEST(a_value_past_the_limit_leaves_no_time_even_as_the_only_sample)
{
    rejuv_trend *trend = line(50, 1, 0);
    rejuv_dist *dist = NULL;
    ck_assert_int_eq(rejuv_trend_judge(trend), REJUV_TREND_VERDICT_EXHAUSTED);
    ck_assert_double_eq(safe_for(trend, 0.95), 0);
    assert_fails(rejuv_trend_dist(trend, &dist, &failure), REJUV_ERROR_NO_SOLUTION,
                 "the last sample, 100, has reached the limit of 50");
    rejuv_trend_free(trend);
}

START_TEST(a_bad_sample_or_replica_is_refused_and_changes_nothing)
{
    rejuv_trend *trend = line(1000, 50, 1);
    rejuv_trend *falling = NULL;
    double before = safe_for(trend, 0.95);
    assert_ok(rejuv_trend_new(REJUV_BOUND_FLOOR, 0, &falling, &failure));
    assert_fails(rejuv_trend_add(trend, 50, NAN, &failure), REJUV_ERROR_ARGUMENT,
                 "the value must be a number");
    assert_fails(rejuv_trend_add(trend, 48, 150, &failure), REJUV_ERROR_ARGUMENT,
                 "48 is before that of the last sample, 49");
    assert_fails(rejuv_trend_pool(trend, falling, &failure), REJUV_ERROR_ARGUMENT, "floor");
    ck_assert_double_eq(safe_for(trend, 0.95), before);
    rejuv_trend_free(falling);
    rejuv_trend_free(trend);
}

/* Powers of two scale without rounding. */
START_TEST(neither_units_nor_direction_matter)
{
    const double time_unit = _i % 2 ? 0x1p-40 : 0x1p40;
    const double value_unit = _i % 4 < 2 ? -0x1p50 : -0x1p-50;
    struct trace trace = leaking_trace((enum kind)_i, 1, 5 * MINUTE);
    struct prediction plain = forecast_by_trend(&trace, trace.count / 2, NULL);
    rejuv_trend *trend = NULL;
    assert_ok(rejuv_trend_new(REJUV_BOUND_FLOOR, value_unit, &trend, &failure));
    for (size_t i = 0; i < trace.count / 2; i++)
        assert_ok(rejuv_trend_add(trend, time_unit * trace.times[i], value_unit * trace.values[i],
                                  &failure));
    double rate;
    double upper;
    assert_ok(rejuv_trend_rate(trend, &rate, NULL, &upper, &failure));
    assert_close(upper * time_unit / value_unit, plain.lowest_rate, 1e-9);
    assert_close(safe_for(trend, 0.95) / time_unit, plain.safe_for, 1e-9);
    rejuv_trend_free(trend);
    trace_free(&trace);
}

START_TEST(the_law_rises_and_agrees_with_its_hazard_its_inverse_and_the_safe_time)
{
    struct trace trace = leaking_trace((enum kind)_i, 2, 5 * MINUTE);
    rejuv_trend *trend = line(1, 0, 0);
    rejuv_dist *dist = NULL;
    feed(trend, &trace, trace.count / 2);
    assert_ok(rejuv_trend_dist(trend, &dist, &failure));
    assert_close(law_value(dist, REJUV_FUNCTION_SURVIVAL, safe_for(trend, 0.9)), 0.9, 1e-12);
    ck_assert_double_eq(law_value(dist, REJUV_FUNCTION_CUMULATIVE_HAZARD, 0), 0);
    assert_close(law_value(dist, REJUV_FUNCTION_HAZARD, 0),
                 law_value(dist, REJUV_FUNCTION_HAZARD, 1e-9), 1e-9);
    double before = 0;
    for (int step = -400; step < 600; step++) {
        double time = exp(0.0137 * step);
        double sum = law_value(dist, REJUV_FUNCTION_CUMULATIVE_HAZARD, time);
        double hazard = law_value(dist, REJUV_FUNCTION_HAZARD, time);
        double rise = law_value(dist, REJUV_FUNCTION_CUMULATIVE_HAZARD, time * (1 + 1e-7)) - sum;
        double inverse = law_value(dist, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD, sum);
        ck_assert(sum >= before);
        ck_assert(fabs(1e7 * rise - hazard * time) <= 1e-3 * hazard * time + 1e-5 * sum);
        ck_assert(hazard * time < 1e-3 * sum || fabs(inverse / time - 1) < 1e-9);
        ck_assert(fabs(law_value(dist, REJUV_FUNCTION_DENSITY, time) - hazard * exp(-sum)) <=
                  1e-12 * hazard);
        before = sum;
    }
    double mean;
    assert_ok(rejuv_dist_mean(dist, &mean, &failure));
    ck_assert_double_eq(mean, INFINITY);
    ck_assert_double_eq(law_value(dist, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD, 100), INFINITY);
    rejuv_dist_free(dist);
    rejuv_trend_free(trend);
    trace_free(&trace);
}

/* A cold spare: the integrals of the gate against a count of drawn lifetimes. The hazard has
   corners, so those integrals cannot be asked for many digits. */
START_TEST(the_law_works_in_a_spare_gate_to_three_digits)
{
    enum {
        DRAWS = 40000
    };
    static double lives[2 * DRAWS];
    struct trace trace = leaking_trace((enum kind)_i, 4, 5 * MINUTE);
    rejuv_trend *trend = line(1, 0, 0);
    rejuv_dist *dist = NULL;
    rejuv_ssp *gate = NULL;
    rejuv_options *options = NULL;
    feed(trend, &trace, trace.count / 2);
    assert_ok(rejuv_trend_dist(trend, &dist, &failure));
    assert_ok(rejuv_ssp_new(2, (rejuv_dist *[]){dist, dist}, NULL, &gate, &failure));
    assert_ok(rejuv_options_new(&options, &failure));
    assert_ok(rejuv_options_set_tolerance(options, 1e-3, &failure));
    double time = 2 * safe_for(trend, 0.6);
    double failed;
    assert_ok(rejuv_ssp_unreliability(gate, options, time, &failed, NULL, &failure));
    assert_ok(rejuv_dist_sample(dist, &(uint64_t){1}, LENGTH(lives), lives, &failure));
    double count = 0;
    for (size_t i = 0; i < DRAWS; i++)
        count += lives[2 * i] + lives[2 * i + 1] <= time;
    ck_assert_double_eq_tol(failed, count / DRAWS, 4 * 0.5 / sqrt(DRAWS));
    rejuv_options_free(options);
    rejuv_ssp_free(gate);
    rejuv_dist_free(dist);
    rejuv_trend_free(trend);
    trace_free(&trace);
}

START_TEST(wild_samples_never_give_nan)
{
    uint64_t state = (uint64_t)_i;
    rejuv_trend *trend = line(REJUV_TREND_MAX, 0, 0);
    double time = 0;
    double reach = draw_log_uniform(&state, 1e-60, 1e27);
    double size = draw_log_uniform(&state, 1e-60, 1e29);
    for (int i = 0; i < 300; i++) {
        time += draw_index(&state, 4) ? reach * draw_log_uniform(&state, 1e-20, 1) : 0;
        double value = draw_uniform(&state, -size, size) * draw_log_uniform(&state, 1e-20, 1);
        assert_ok(rejuv_trend_add(trend, time, value, &failure));
        assert_ok(rejuv_trend_set_limit(trend, size * draw_log_uniform(&state, 1e-3, 9), &failure));
        double ends[3];
        if (i % 7 == 0 && !rejuv_trend_rate(trend, &ends[1], &ends[0], &ends[2], NULL)) {
            ck_assert(ends[0] <= ends[1] && ends[1] <= ends[2]);
            ck_assert(safe_for(trend, 0.99) >= 0 && safe_for(trend, 0.5) >= safe_for(trend, 0.99));
        }
        if (draw_index(&state, 100) == 0)
            assert_ok(rejuv_trend_restarted(trend, &failure));
    }
    rejuv_trend_free(trend);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_straight_line_reaches_the_limit_when_arithmetic_says);
    tcase_add_test(tests, two_samples_are_too_few);
    tcase_add_test(tests, a_constant_series_never_runs_out);
    tcase_add_test(tests, a_value_past_the_limit_leaves_no_time_even_as_the_only_sample);
    tcase_add_test(tests, a_bad_sample_or_replica_is_refused_and_changes_nothing);
    add_table_test(tests, neither_units_nor_direction_matter, kind_names);
    add_long_test(tests, the_law_rises_and_agrees_with_its_hazard_its_inverse_and_the_safe_time,
                  KINDS);
    add_long_test(tests, the_law_works_in_a_spare_gate_to_three_digits, KINDS);
    add_long_test(tests, wild_samples_never_give_nan, 64);
}
