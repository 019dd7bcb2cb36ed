/* Sums of exponential stages, of every number and spacing. */
#include "../support/support.h"

#include <float.h>

enum {
    LAWS = 150,
    AGES = 21,
};

enum spacing {
    EQUAL,
    NEARLY_EQUAL,
    CLUSTERED,
    EVEN,
    SCATTERED,
    SPACINGS
};

struct stages {
    size_t count;
    double rates[REJUV_MAX_STAGES];
    double mean, fastest;
};

/* No two rates are much more than `ratio` apart. */
static struct stages draw_stages(uint64_t *state, double ratio)
{
    struct stages stages = {.count = (size_t)draw_log_uniform(state, 1, REJUV_MAX_STAGES + 1)};
    enum spacing spacing = (enum spacing)draw_index(state, SPACINGS);
    double unit = draw_log_uniform(state, 1e-6, 1e6);
    for (size_t k = 0; k < stages.count; k++) {
        double nudge = 1 + draw_log_uniform(state, 1e-16, 0.1);
        const double rates[SPACINGS] = {
            [EQUAL] = 1,
            [NEARLY_EQUAL] = nudge,
            [CLUSTERED] = nudge * pow(ratio, (double)draw_index(state, 3) / 2),
            [EVEN] = (double)(k + 1),
            [SCATTERED] = draw_log_uniform(state, 1, ratio),
        };
        stages.rates[k] = unit * rates[spacing];
        stages.mean += 1 / stages.rates[k];
        stages.fastest = fmax(stages.fastest, stages.rates[k]);
    }
    return stages;
}

static rejuv_dist *law_of(const struct stages *stages)
{
    rejuv_dist *dist = NULL;
    assert_ok(rejuv_dist_new_hypoexponential(stages->count, stages->rates, &dist, &failure));
    return dist;
}

struct truth {
    double density, hazard, cumulative_hazard;
};

/* Jensen's uniformisation: the chain of stages is stepped at the events of a Poisson process. */
static struct truth uniformise(const struct stages *stages, double age)
{
    size_t count = stages->count;
    long double events = (long double)stages->fastest * age;
    long double chances[REJUV_MAX_STAGES + 1] = {expl(-events)};
    long double sums[REJUV_MAX_STAGES + 1] = {chances[0]};
    for (size_t step = 1; step < 2 * (size_t)events + count + 60; step++) {
        long double share = (long double)age / (long double)step;
        for (size_t k = count + 1; k-- > 0;) {
            chances[k] *= (long double)stages->fastest - (k < count ? stages->rates[k] : 0);
            chances[k] += k ? chances[k - 1] * stages->rates[k - 1] : 0;
            chances[k] *= share;
            sums[k] += chances[k];
        }
    }
    long double survival = 0;
    for (size_t k = 0; k < count; k++)
        survival += sums[k];
    long double density = stages->rates[count - 1] * sums[count - 1];
    return (struct truth){(double)density, (double)(density / survival),
                          (double)(survival < 0.5 ? -logl(survival) : -log1pl(-sums[count]))};
}

/* A function that is computed as a logarithm has rounding in proportion to that. */
static void assert_near(double actual, double expected)
{
    assert_close(actual, expected, 1e-13 + 8 * DBL_EPSILON * fabs(log(expected)));
}

START_TEST(every_function_agrees_with_uniformisation)
{
    uint64_t state = (uint64_t)_i;
    struct stages stages = draw_stages(&state, 50);
    rejuv_dist *dist = law_of(&stages);
    for (size_t i = 0; i < AGES; i++) {
        double age = stages.mean * draw_log_uniform(&state, i % 3 ? 0.2 : 1e-5, 5);
        age = fmin(age, 600 / stages.fastest);
        struct truth truth = uniformise(&stages, age);
        assert_near(law_value(dist, REJUV_FUNCTION_DENSITY, age), truth.density);
        assert_near(law_value(dist, REJUV_FUNCTION_HAZARD, age), truth.hazard);
        assert_near(law_value(dist, REJUV_FUNCTION_CUMULATIVE_HAZARD, age),
                    truth.cumulative_hazard);
        assert_near(
            law_value(dist, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD, truth.cumulative_hazard),
            age);
    }
    rejuv_dist_free(dist);
}

/* Rates in a geometric series. From the textbook sum of exponentials, in mpmath at 6,000 digits. */
static const struct {
    size_t count;
    double slowest, ratio;
    double age, hazard, cumulative_hazard;
} references[] = {
    {32, 1, 1, 1e-5, 1.2161128803639115e-189, 3.8003539027596084e-196},
    {32, 1, 1, 700, 0.9557802765222297, 574.96350593834881},
    {32, 1, 1 + 0x1p-40, 31, 0.13050307432906901, 0.60226171984196092},
    {32, 1, 1 + 0x1p-40, 33, 0.16481027813024258, 0.89752885171215719},
    {32, 1, 1024, 1e-9, 1.4951623995668425e-10, 3.9174472791436658e-20},
    {32, 1, 1024, 2, 1, 1.9990220057451693},
    {32, 0x1p-600, 2, 0x1p590, 6.9566069032858867e-204, 1.9572336570673893e-27},
    {32, 0x1p-600, 2, 0x1p609, 2.4099198651028841e-181, 510.75793790565325},
    {4, 1e-50, 0x1p110, 1e-30, 1.0936253623915e-111, 3.6454178746383388e-142},
    {4, 1e-50, 0x1p110, 1e20, 1e-50, 9.9922962802224511e-31},
    {4, 1e-50, 0x1p110, 1e52, 1e-50, 100},
    {3, 0x1p900, 4, 0x1p-903, 1.9234641550298399e+270, 0.011521139639963871},
};

START_TEST(extreme_rates_and_ages_give_the_reference_values)
{
    struct stages stages = {.count = references[_i].count, .rates = {references[_i].slowest}};
    for (size_t k = 1; k < stages.count; k++)
        stages.rates[k] = stages.rates[k - 1] * references[_i].ratio;
    rejuv_dist *dist = law_of(&stages);
    double age = references[_i].age;
    double sum = references[_i].cumulative_hazard;
    assert_near(law_value(dist, REJUV_FUNCTION_HAZARD, age), references[_i].hazard);
    assert_near(law_value(dist, REJUV_FUNCTION_CUMULATIVE_HAZARD, age), sum);
    assert_near(law_value(dist, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD, sum), age);
    rejuv_dist_free(dist);
}

static double draw_hazard(uint64_t *state, size_t index)
{
    return index % 3 ? draw_log_uniform(state, 1e-3, 50) : draw_log_uniform(state, 1e-150, 1e150);
}

START_TEST(the_inverse_finds_every_cumulative_hazard)
{
    uint64_t state = (uint64_t)_i;
    struct stages stages = draw_stages(&state, _i % 2 ? 1e3 : 1e99);
    rejuv_dist *dist = law_of(&stages);
    for (size_t i = 0; i < AGES; i++) {
        double sum = draw_hazard(&state, i);
        double age = law_value(dist, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD, sum);
        assert_near(law_value(dist, REJUV_FUNCTION_CUMULATIVE_HAZARD, age), sum);
    }
    rejuv_dist_free(dist);
}

START_TEST(a_value_does_not_depend_on_those_beside_it)
{
    uint64_t state = (uint64_t)_i;
    struct stages stages = draw_stages(&state, 1e4);
    rejuv_dist *dist = law_of(&stages);
    for (int function = 0; function <= REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD; function++) {
        double unit = function == REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD ? 1 : stages.mean;
        double arguments[AGES];
        double values[AGES];
        for (size_t i = 0; i < AGES; i++)
            arguments[i] = unit * draw_hazard(&state, i);
        assert_ok(
            rejuv_dist_values(dist, (rejuv_function)function, AGES, arguments, values, &failure));
        for (size_t i = 0; i < AGES; i++)
            assert_close(values[i], law_value(dist, (rejuv_function)function, arguments[i]), 0);
    }
    rejuv_dist_free(dist);
}

static double unreliability(rejuv_dist *lifetime, rejuv_dist *standby, double time)
{
    rejuv_ssp *ssp = NULL;
    double value;
    assert_ok(rejuv_ssp_new(2, (rejuv_dist *[]){lifetime, lifetime},
                            (rejuv_dist *[]){NULL, standby}, &ssp, &failure));
    assert_ok(rejuv_ssp_unreliability(ssp, NULL, time, &value, NULL, &failure));
    rejuv_ssp_free(ssp);
    return value;
}

START_TEST(a_cold_spare_doubles_the_stages)
{
    uint64_t state = (uint64_t)_i;
    struct stages stages = draw_stages(&state, 50);
    stages.count = (stages.count + 1) / 2;
    rejuv_dist *dist = law_of(&stages);
    memcpy(stages.rates + stages.count, stages.rates, stages.count * sizeof *stages.rates);
    stages.count *= 2;
    double time = fmin(stages.mean * draw_log_uniform(&state, 0.1, 2), 600 / stages.fastest);
    assert_close(unreliability(dist, NULL, time),
                 -expm1(-uniformise(&stages, time).cumulative_hazard), 1e-9);
    rejuv_dist_free(dist);
}

/* Only the first is the lifetime law slowed down. */
static const char *const standbys[] = {"[0.7,0.1,0.3]", "[0.1,0.3,0.71]", "[0.1,0.3]"};

/* A stage too short to count hides any likeness of the two laws. */
START_TEST(a_warm_spare_takes_over_at_the_age_of_its_hazard)
{
    rejuv_dist *lifetime = law("{'type':'hypoexponential','rates':[1,3,7]}");
    rejuv_dist *disguised = law("{'type':'hypoexponential','rates':[1,3,7,1e14]}");
    rejuv_dist *standby = law(format("{'type':'hypoexponential','rates':%s}", standbys[_i]));
    assert_close(unreliability(lifetime, standby, 3), unreliability(disguised, standby, 3), 2e-9);
    rejuv_dist_free(lifetime);
    rejuv_dist_free(disguised);
    rejuv_dist_free(standby);
}

void add_tests(TCase *tests)
{
    add_long_test(tests, every_function_agrees_with_uniformisation, LAWS);
    add_table_test(tests, extreme_rates_and_ages_give_the_reference_values, references);
    add_long_test(tests, the_inverse_finds_every_cumulative_hazard, LAWS);
    add_long_test(tests, a_value_does_not_depend_on_those_beside_it, LAWS);
    add_long_test(tests, a_cold_spare_doubles_the_stages, LAWS);
    add_table_test(tests, a_warm_spare_takes_over_at_the_age_of_its_hazard, standbys);
}
