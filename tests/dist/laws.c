#include "../support/support.h"

/* From the textbook formulas, in mpmath at 1,200 digits. */
static const struct {
    const char *law;
    double time, density, cumulative_hazard;
} references[] = {
    {"{'type':'exponential','rate':0.002}", 1e-90, 0.002, 2.0e-93},
    {"{'type':'exponential','rate':0.002}", 30, 0.0018835290671684975, 0.060000000000000001},
    {"{'type':'exponential','rate':0.002}", 100000.0, 2.7677930534734636e-90, 200.0},
    {"{'type':'weibull','shape':0.3,'rate':2}", 1e-200, 3.6934332400347676e+139,
     1.2311444133449226e-60},
    {"{'type':'weibull','shape':0.3,'rate':2}", 1, 0.10783283624507166, 1.2311444133449163},
    {"{'type':'weibull','shape':0.3,'rate':2}", 10000000.0, 2.2662294787820571e-73,
     154.99189875483369},
    {"{'type':'weibull','shape':20,'rate':0.01}", 0.001, 2.0000000000000017e-96,
     1.0000000000000008e-100},
    {"{'type':'weibull','shape':20,'rate':0.01}", 100, 0.073575888234288467, 1.0000000000000004},
    {"{'type':'weibull','shape':20,'rate':0.01}", 130, 8.4809543873738703e-82, 190.04963774880807},
    {"{'type':'gamma','shape':0.3,'rate':2}", 1e-200, 4.1153803185283283e+139,
     1.3717934395094428e-60},
    {"{'type':'gamma','shape':0.3,'rate':2}", 1, 0.055695616103440982, 3.8155325757043503},
    {"{'type':'gamma','shape':0.3,'rate':2}", 200, 1.9315066957381557e-176, 405.29156731015274},
    {"{'type':'gamma','shape':20,'rate':0.5}", 0.0001, 7.8394167186142242e-100,
     3.9197176919672736e-105},
    {"{'type':'gamma','shape':20,'rate':0.5}", 45, 0.034175697300478579, 1.3073192409372126},
    {"{'type':'gamma','shape':20,'rate':0.5}", 900, 3.9119769608147685e-163, 373.22114240691635},
    {"{'type':'gamma','shape':5000,'rate':1}", 4000, 3.9151166058132301e-53,
     1.5598621812189689e-52},
    {"{'type':'gamma','shape':5000,'rate':1}", 5010, 0.0055745901230000533, 0.81657047021524184},
    {"{'type':'gamma','shape':5000,'rate':1}", 6000, 1.9230249290662553e-41, 91.966248168936818},
    {"{'type':'lognormal','mu':1,'sigma':0.05}", 0.6, 7.2474862989312264e-198,
     7.1877002389599086e-201},
    {"{'type':'lognormal','mu':1,'sigma':0.05}", 2.7, 2.928335737106917, 0.59116829598578099},
    {"{'type':'lognormal','mu':1,'sigma':0.05}", 12, 2.0110826894007664e-192, 445.30070504957538},
    {"{'type':'lognormal','mu':-2,'sigma':3}", 1e-40, 1.745570230698961e-157,
     1.7416405339143207e-198},
    {"{'type':'lognormal','mu':-2,'sigma':3}", 1, 0.10648266850745074, 1.3763735849730708},
    {"{'type':'lognormal','mu':-2,'sigma':3}", 1e+40, 2.9117866395493682e-255, 496.33521152914575},
    {"{'type':'loglogistic','shape':0.3,'scale':5}", 1e-200, 1.8511015881600384e+139,
     6.170338627200128e-61},
    {"{'type':'loglogistic','shape':0.3,'scale':5}", 5.5, 0.013633576870414361,
     0.70754589939119906},
    {"{'type':'loglogistic','shape':0.3,'scale':5}", 1e+200, 4.8619697900783121e-261,
     137.67227420591251},
    {"{'type':'loglogistic','shape':20,'scale':5}", 1e-06, 2.0971519999999982e-127,
     1.0485759999999991e-134},
    {"{'type':'loglogistic','shape':20,'scale':5}", 5.5, 0.40967832535324861, 2.0447853884664637},
    {"{'type':'loglogistic','shape':20,'scale':5}", 1000000.0, 1.9073486328125e-111,
     244.12145291060347},
    {"{'type':'hypoexponential','rates':[1,1]}", 1e-60, 9.9999999999999997e-61,
     4.9999999999999997e-121},
    {"{'type':'hypoexponential','rates':[1,1]}", 2, 0.27067056647322538, 0.90138771133189031},
    {"{'type':'hypoexponential','rates':[1,1]}", 300, 1.5444600667236041e-128, 294.29288973525112},
    {"{'type':'hypoexponential','rates':[3,0.001,1000]}", 1e-30, 1.5000000000000003e-60,
     5.0000000000000014e-91},
    {"{'type':'hypoexponential','rates':[3,0.001,1000]}", 0.004, 9.0102499552780627e-6,
     1.4894005561619656e-8},
    {"{'type':'hypoexponential','rates':[3,0.001,1000]}", 5, 0.00099534494903304535,
     0.0046656112010491567},
    {"{'type':'hypoexponential','rates':[3,0.001,1000]}", 100000.0, 3.7213201361459064e-47,
     99.999665611098264},
    {"{'type':'hypoexponential','rates':[1,1.000001,1,2,50,50]}", 1e-09, 4.1666707604165948e-44,
     6.9444512847221201e-54},
    {"{'type':'hypoexponential','rates':[1,1.000001,1,2,50,50]}", 0.3, 0.0043408189890948294,
     0.00031045947203878615},
    {"{'type':'hypoexponential','rates':[1,1.000001,1,2,50,50]}", 4, 0.18535766527959216,
     1.0884696065844637},
    {"{'type':'hypoexponential','rates':[1,1.000001,1,2,50,50]}", 30, 8.1808840304917043e-11,
     23.157705065520327},
    {"{'type':'hypoexponential','rates':[1,1.000001,1,2,50,50]}", 400, 3.173638320926013e-169,
     387.97698939413382},
};

START_TEST(every_function_is_accurate_in_both_tails)
{
    rejuv_dist *dist = law(references[_i].law);
    double time = references[_i].time;
    double density = references[_i].density;
    double hazard = references[_i].cumulative_hazard;
    assert_close(law_value(dist, REJUV_FUNCTION_DENSITY, time), density, 2e-12);
    assert_close(law_value(dist, REJUV_FUNCTION_CUMULATIVE_HAZARD, time), hazard, 2e-12);
    assert_close(law_value(dist, REJUV_FUNCTION_CDF, time), -expm1(-hazard), 2e-12);
    assert_close(law_value(dist, REJUV_FUNCTION_SURVIVAL, time), exp(-hazard), 2e-12);
    assert_close(law_value(dist, REJUV_FUNCTION_HAZARD, time), density * exp(hazard), 2e-12);
    assert_close(law_value(dist, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD, hazard), time, 2e-12);
    rejuv_dist_free(dist);
}

START_TEST(extreme_arguments_give_limits_and_never_nan)
{
    rejuv_dist *dist = law(references[_i].law);
    ck_assert_double_eq(law_value(dist, REJUV_FUNCTION_CDF, 0), 0);
    ck_assert_double_eq(law_value(dist, REJUV_FUNCTION_SURVIVAL, 0), 1);
    ck_assert_double_eq(law_value(dist, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD, 0), 0);
    ck_assert_double_eq(law_value(dist, REJUV_FUNCTION_CDF, 1e308), 1);
    const double extremes[] = {0, 5e-324, 1e-300, 1e300, 1.7e308};
    for (int function = 0; function <= REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD; function++)
        for (size_t i = 0; i < LENGTH(extremes); i++)
            ck_assert_double_ge(law_value(dist, (rejuv_function)function, extremes[i]), 0);
    rejuv_dist_free(dist);
}

START_TEST(a_weibull_law_of_a_huge_shape_has_no_density_past_its_scale)
{
    rejuv_dist *dist = law("{'type':'weibull','shape':1e305,'rate':1}");
    ck_assert_double_eq(law_value(dist, REJUV_FUNCTION_DENSITY, 2), 0);
    rejuv_dist_free(dist);
}

START_TEST(an_array_of_any_length_gives_the_values_of_single_calls)
{
    rejuv_dist *dist = law(references[_i].law);
    for (int function = 0; function <= REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD; function++) {
        double arguments[140];
        double values[LENGTH(arguments)];
        size_t count = 129 + (size_t)(function + _i) % 9;
        for (size_t i = 0; i <= count; i++)
            values[i] = arguments[i] = references[_i].time * (double)i / 100;
        assert_ok(
            rejuv_dist_values(dist, (rejuv_function)function, count, values, values, &failure));
        for (size_t i = 0; i < count; i++)
            assert_close(values[i], law_value(dist, (rejuv_function)function, arguments[i]), 1e-12);
        ck_assert_double_eq(values[count], arguments[count]);
    }
    rejuv_dist_free(dist);
}

START_TEST(samples_pass_the_kolmogorov_smirnov_test)
{
    enum {
        DRAWS = 4000,
        BINS = 50
    };
    static double draws[DRAWS];
    rejuv_dist *dist = law(references[_i].law);
    uint64_t state = (uint64_t)_i;
    assert_ok(rejuv_dist_sample(dist, &state, DRAWS, draws, &failure));
    assert_ok(rejuv_dist_values(dist, REJUV_FUNCTION_CDF, DRAWS, draws, draws, &failure));
    for (int bin = 1; bin < BINS; bin++) {
        double below = 0;
        for (size_t i = 0; i < DRAWS; i++)
            below += draws[i] < (double)bin / BINS;
        /* The critical value at a level of 1e-4. */
        ck_assert_double_lt(fabs(below / DRAWS - (double)bin / BINS), 2.23 / sqrt(DRAWS));
    }
    rejuv_dist_free(dist);
}

START_TEST(draws_do_not_depend_on_how_calls_split_them)
{
    rejuv_dist *dist = law("{'type':'weibull','shape':2,'scale':3}");
    double whole[9];
    double split[9];
    uint64_t state = 7;
    assert_ok(rejuv_dist_sample(dist, &state, 9, whole, &failure));
    state = 7;
    assert_ok(rejuv_dist_sample(dist, &state, 4, split, &failure));
    assert_ok(rejuv_dist_sample(dist, &state, 5, split + 4, &failure));
    ck_assert_mem_eq(whole, split, sizeof whole);
    rejuv_dist_free(dist);
}

static int borrowed_cumulative_hazard(void *dist, size_t count, const double *in, double *out)
{
    return (int)rejuv_dist_values(dist, REJUV_FUNCTION_CUMULATIVE_HAZARD, count, in, out, NULL);
}

static int borrowed_hazard(void *dist, size_t count, const double *in, double *out)
{
    return (int)rejuv_dist_values(dist, REJUV_FUNCTION_HAZARD, count, in, out, NULL);
}

static void release_law(void *dist)
{
    rejuv_dist_free(dist);
}

/* The custom twin finds its mean by integration and its inverse by search. */
START_TEST(a_custom_twin_agrees_with_the_closed_forms)
{
    rejuv_dist *dist = law(references[_i].law);
    rejuv_dist *twin = NULL;
    assert_ok(rejuv_dist_new_custom(borrowed_cumulative_hazard, borrowed_hazard, NULL, dist,
                                    release_law, &twin, &failure));
    assert_close(law_value(twin, REJUV_FUNCTION_DENSITY, references[_i].time),
                 references[_i].density, 4e-12);
    assert_close(
        law_value(twin, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD, references[_i].cumulative_hazard),
        references[_i].time, 4e-12);
    double closed;
    double integrated;
    assert_ok(rejuv_dist_mean(dist, &closed, &failure));
    assert_ok(rejuv_dist_mean(twin, &integrated, &failure));
    assert_close(integrated, closed, 1e-9);
    rejuv_dist_free(twin);
}

static int negative(void *user, size_t count, const double *in, double *out)
{
    (void)user;
    for (size_t i = 0; i < count; i++)
        out[i] = -in[i];
    return 0;
}

START_TEST(a_callback_that_gives_nonsense_is_reported)
{
    rejuv_dist *dist = NULL;
    double result;
    assert_ok(rejuv_dist_new_custom(negative, negative, negative, NULL, NULL, &dist, &failure));
    for (int function = 0; function <= REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD; function++)
        assert_fails(rejuv_dist_value(dist, (rejuv_function)function, 1, &result, &failure),
                     REJUV_ERROR_CALLBACK, "custom law");
    assert_fails(rejuv_dist_mean(dist, &result, &failure), REJUV_ERROR_CALLBACK, "custom law");
    rejuv_dist_free(dist);
}

START_TEST(bad_parameters_are_refused_by_name)
{
    const double bad[] = {-1, 0, NAN, INFINITY};
    const rejuv_status refused = REJUV_ERROR_ARGUMENT;
    rejuv_dist *dist = NULL;
    for (size_t i = 0; i < LENGTH(bad); i++) {
        assert_fails(rejuv_dist_new_exponential(bad[i], &dist, &failure), refused, "rate");
        assert_fails(rejuv_dist_new_weibull(bad[i], 1, &dist, &failure), refused, "shape");
        assert_fails(rejuv_dist_new_weibull(1, bad[i], &dist, &failure), refused, "rate");
        assert_fails(rejuv_dist_new_lognormal(1, bad[i], &dist, &failure), refused, "sigma");
        assert_fails(rejuv_dist_new_gamma(bad[i], 1, &dist, &failure), refused, "shape");
        assert_fails(rejuv_dist_new_loglogistic(1, bad[i], &dist, &failure), refused, "scale");
        assert_fails(rejuv_dist_new_hypoexponential(1, &bad[i], &dist, &failure), refused, "rate");
    }
    assert_fails(rejuv_dist_new_lognormal(NAN, 1, &dist, &failure), refused, "mu");
    ck_assert_ptr_null(dist);
}

START_TEST(a_law_reads_back_from_its_json)
{
    rejuv_dist *dist = law(references[_i].law);
    char *text = NULL;
    assert_ok(rejuv_dist_to_json(dist, &text, &failure));
    rejuv_dist *again = law(text);
    ck_assert_str_eq(rejuv_dist_type(again), rejuv_dist_type(dist));
    ck_assert_uint_eq(rejuv_dist_parameter_count(again), rejuv_dist_parameter_count(dist));
    for (size_t i = 0; i < rejuv_dist_parameter_count(dist); i++)
        ck_assert_double_eq(rejuv_dist_parameter(again, i), rejuv_dist_parameter(dist, i));
    rejuv_text_free(text);
    rejuv_dist_free(again);
    rejuv_dist_free(dist);
}

START_TEST(the_environment_forces_a_path_or_is_refused)
{
    const char *forced = getenv("REJUV_SIMD");
    const char *path = rejuv_simd_path();
    ck_assert_str_eq(path, forced ? forced : path);
    setenv("REJUV_SIMD", "mmx", 1);
    rejuv_dist *dist = NULL;
    assert_fails(rejuv_dist_new_exponential(1, &dist, &failure), REJUV_ERROR_UNSUPPORTED, "mmx");
    setenv("REJUV_SIMD", path, 1); /* for later tests, under CK_FORK=no */
}

void add_tests(TCase *tests)
{
    add_table_test(tests, every_function_is_accurate_in_both_tails, references);
    add_table_test(tests, extreme_arguments_give_limits_and_never_nan, references);
    add_table_test(tests, an_array_of_any_length_gives_the_values_of_single_calls, references);
    add_long_test(tests, samples_pass_the_kolmogorov_smirnov_test, (int)LENGTH(references));
    add_table_test(tests, a_custom_twin_agrees_with_the_closed_forms, references);
    add_table_test(tests, a_law_reads_back_from_its_json, references);
    tcase_add_test(tests, a_weibull_law_of_a_huge_shape_has_no_density_past_its_scale);
    tcase_add_test(tests, draws_do_not_depend_on_how_calls_split_them);
    tcase_add_test(tests, a_callback_that_gives_nonsense_is_reported);
    tcase_add_test(tests, bad_parameters_are_refused_by_name);
    tcase_add_test(tests, the_environment_forces_a_path_or_is_refused);
}
