/* Mixtures and competing causes, by themselves and wherever a law goes. */
#include "../support/support.h"

#define START_UP                                                                                   \
    "{'type':'mixture','shares':[0.2,0.8],'parts':[{'type':'exponential','scale':0.01},"           \
    "{'type':'weibull','shape':15,'scale':200}]}"
#define BATHTUB                                                                                    \
    "{'type':'competing','parts':[{'type':'weibull','shape':0.4,'scale':5000},"                    \
    "{'type':'weibull','shape':6,'scale':200}]}"
#define TWO_DIPS                                                                                   \
    "{'type':'mixture','shares':[0.3,0.7],'parts':[{'type':'weibull','shape':60,'scale':50},"      \
    "{'type':'weibull','shape':2,'scale':200}]}"
#define NESTED                                                                                     \
    "{'type':'mixture','shares':[0.05,0.95],'parts':[{'type':'weibull','shape':2,'scale':0.01},"   \
    "{'type':'competing','parts':[{'type':'exponential','scale':900},"                             \
    "{'type':'weibull','shape':8,'scale':200}]}]}"

struct weibull {
    double shape, scale;
};

/* A share follows the first part, and in the rest the other two compete. */
static const struct compound {
    const char *law;
    double share;
    struct weibull parts[3];
} compounds[] = {
    {START_UP, 0.2, {{1, 0.01}, {1, INFINITY}, {15, 200}}},
    {BATHTUB, 0, {{1, 1}, {0.4, 5000}, {6, 200}}},
    {TWO_DIPS, 0.3, {{60, 50}, {1, INFINITY}, {2, 200}}},
    {NESTED, 0.05, {{2, 0.01}, {1, 900}, {8, 200}}},
};

struct textbook {
    double density, cdf, survival;
};

static struct textbook textbook(const struct compound *compound, double age)
{
    double hazards[3], rates[3];
    for (size_t k = 0; k < 3; k++) {
        hazards[k] = pow(age / compound->parts[k].scale, compound->parts[k].shape);
        rates[k] = hazards[k] * compound->parts[k].shape / age;
    }
    double share = compound->share;
    double early = share * exp(-hazards[0]);
    double late = (1 - share) * exp(-hazards[1] - hazards[2]);
    return (struct textbook){
        early * rates[0] + late * (rates[1] + rates[2]),
        -share * expm1(-hazards[0]) - (1 - share) * expm1(-hazards[1] - hazards[2]), early + late};
}

START_TEST(every_function_is_the_textbook_sum_in_both_tails)
{
    rejuv_dist *dist = law(compounds[_i].law);
    const double ages[] = {1e-40, 1e-5, 0.02, 49, 150, 200, 290};
    for (size_t i = 0; i < LENGTH(ages); i++) {
        struct textbook expected = textbook(&compounds[_i], ages[i]);
        double hazard = expected.cdf < 0.5 ? -log1p(-expected.cdf) : -log(expected.survival);
        double age = law_value(dist, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD, hazard);
        assert_close(law_value(dist, REJUV_FUNCTION_DENSITY, ages[i]), expected.density, 2e-12);
        assert_close(law_value(dist, REJUV_FUNCTION_CDF, ages[i]), expected.cdf, 2e-12);
        assert_close(law_value(dist, REJUV_FUNCTION_SURVIVAL, ages[i]), expected.survival, 2e-12);
        assert_close(law_value(dist, REJUV_FUNCTION_HAZARD, ages[i]),
                     expected.density / expected.survival, 2e-12);
        assert_close(law_value(dist, REJUV_FUNCTION_CUMULATIVE_HAZARD, age), hazard, 2e-12);
    }
    const double extremes[] = {0, 5e-324, 1e-300, 1e300, 1.7e308};
    for (int function = 0; function <= REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD; function++)
        for (size_t i = 0; i < LENGTH(extremes); i++)
            ck_assert_double_ge(law_value(dist, (rejuv_function)function, extremes[i]), 0);
    rejuv_dist_free(dist);
}

START_TEST(where_the_hazard_is_level_the_inverse_is_never_too_young)
{
    rejuv_dist *dist = law(START_UP);
    for (int age = 1; age < 40; age++)
        ck_assert_double_ge(law_value(dist, REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD,
                                      law_value(dist, REJUV_FUNCTION_CUMULATIVE_HAZARD, age)),
                            age);
    rejuv_dist_free(dist);
}

START_TEST(a_law_reads_back_from_its_json_with_its_parts)
{
    rejuv_dist *dist = law(NESTED);
    char *text = NULL;
    assert_ok(rejuv_dist_to_json(dist, &text, &failure));
    rejuv_dist *again = law(text);
    ck_assert_double_eq(rejuv_dist_parameter(again, 1), 0.95);
    ck_assert_str_eq(rejuv_dist_type(rejuv_dist_part(again, 1)), "competing");
    ck_assert_ptr_null(rejuv_dist_part(again, 2));
    ck_assert_double_eq(law_value(again, REJUV_FUNCTION_CDF, 99),
                        law_value(dist, REJUV_FUNCTION_CDF, 99));
    rejuv_text_free(text);
    rejuv_dist_free(again);
    rejuv_dist_free(dist);
}

static int refuse(void *user, size_t count, const double *in, double *out)
{
    (void)user;
    memcpy(out, in, count * sizeof *out);
    return 1;
}

START_TEST(a_part_whose_callback_fails_is_reported)
{
    rejuv_dist *parts[2] = {NULL};
    rejuv_dist *dist = NULL;
    double result;
    parts[_i % 2] = law("{'type':'exponential','rate':1}");
    assert_ok(rejuv_dist_new_custom(refuse, refuse, NULL, NULL, NULL, &parts[!(_i % 2)], &failure));
    assert_ok(_i < 2 ? rejuv_dist_new_mixture(2, (double[]){0.5, 0.5}, parts, &dist, &failure)
                     : rejuv_dist_new_competing(2, parts, &dist, &failure));
    rejuv_dist_free(parts[0]);
    rejuv_dist_free(parts[1]);
    for (int function = 0; function <= REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD; function++)
        assert_fails(rejuv_dist_value(dist, (rejuv_function)function, 1, &result, &failure),
                     REJUV_ERROR_CALLBACK, "custom law");
    rejuv_dist_free(dist);
}

static const struct {
    const char *law, *words;
} mistakes[] = {
    {"{'type':'mixture','shares':[10,90],'parts':['a','a']}", "add up to 1, not 100"},
    {"{'type':'mixture','shares':[1],'parts':['a','a']}", "shares: expected one for each"},
    {"{'type':'mixture','shares':[1.5,-0.5],'parts':['a','a']}", "shares[1]"},
    {"{'type':'competing','parts':['a']}", "from 2 to 16 laws"},
    {"{'type':'competing','parts':['a','c']}", "parts[1]: unknown distribution \"c\""},
    {"{'type':'competing','parts':['a','b']}", "a part of itself"},
    {"{'type':'competing','parts':['a',{'type':'weibull','rate':1}]}", "parts[1].shape"},
    {"{'type':'competing','shares':[0.5,0.5],'parts':['a','a']}", "shares"},
};

START_TEST(a_mistake_in_a_file_is_named_with_its_place)
{
    const char *text =
        quoted(format("{'format':1,'distributions':{'a':{'type':'exponential','rate':"
                      "1},'b':%s},'components':{'c':{'lifetime':'b'}},'top':'c'}",
                      mistakes[_i].law));
    rejuv_model *model = NULL;
    assert_fails(rejuv_model_parse(text, strlen(text), NULL, &model, &failure), REJUV_ERROR_INPUT,
                 mistakes[_i].words);
}

static const struct {
    const char *gate, *inputs, *standby;
} gates[] = {
    {"ssp", "'a','b','c'", ""},
    {"ssp", "'a','b','c'", ",'standby':'life'"},
    {"ssp", "'a','b'", ",'standby':{'type':'exponential','scale':800}"},
    {"pand", "'a','b'", ""},
    {"and", "'a','b','c'", ""},
};

static const char *model_of(const char *life, size_t gate)
{
    const char *spare = format("{'lifetime':'life'%s}", gates[gate].standby);
    return quoted(format("{'format':1,'distributions':{'life':%s},'components':{'a':{'lifetime':"
                         "'life'},'b':%s%s},'gates':{'g':{'type':'%s','inputs':[%s]}},'top':'g',"
                         "'schedule':{'threshold':0.5}}",
                         life, spare,
                         strchr(gates[gate].inputs, 'c') ? format(",'c':%s", spare) : "",
                         gates[gate].gate, gates[gate].inputs));
}

static void assert_simulated(const char *text, double time, double exact)
{
    enum {
        TRIALS = 5000
    };
    rejuv_model *model = NULL;
    rejuv_simulation *simulation = NULL;
    double share;
    assert_ok(rejuv_model_parse(text, strlen(text), NULL, &model, &failure));
    assert_ok(rejuv_simulation_new(rejuv_model_tree(model), &simulation, &failure));
    assert_ok(rejuv_simulation_set_trials(simulation, TRIALS, 1, &failure));
    assert_ok(
        rejuv_simulation_unreliability(simulation, NULL, 1, &time, &share, NULL, NULL, &failure));
    ck_assert_double_eq_tol(share, exact, 4 * sqrt(exact * (1 - exact) / TRIALS));
    rejuv_simulation_free(simulation);
    rejuv_model_free(model);
}

START_TEST(gates_agree_with_simulation)
{
    const char *text =
        model_of(compounds[(size_t)_i % LENGTH(compounds)].law, (size_t)_i / LENGTH(compounds));
    json_t *result =
        output_json(shell("rejuv eval %s --at 205 --json", write_file("model.json", text)));
    assert_simulated(text, 205, number_at(result, "points.0.unreliability"));
    json_decref(result);
}

START_TEST(a_saved_state_goes_on_and_belongs_to_the_parts_of_its_laws)
{
    write_file("model.json", model_of(NESTED, 0));
    write_file("first", quoted("{'time':60,'component':'c','event':'restart'}\n"));
    write_file("second", quoted("{'time':90,'component':'a','event':'failure'}\n"));
    const char *watch = "rejuv watch model.json --json";
    json_t *whole = output_json(shell("cat first second | %s | tail -n 1", watch));
    json_t *resumed = output_json(shell("rm -f state; %s --state state <first >/dev/null && %s "
                                        "--state state <second | tail -n 1",
                                        watch, watch));
    assert_close(number_at(resumed, "next"), number_at(whole, "next"), 1e-8);
    struct run other = shell(
        "sed s/900/901/ model.json >other.json; rejuv watch other.json --state state </dev/null");
    ck_assert_int_ne(other.status, 0);
    assert_contains(other.err, "model");
    json_decref(resumed);
    json_decref(whole);
}

#define SLOW_START_UP                                                                              \
    "{'type':'mixture','shares':[0.2,0.8],'parts':[{'type':'exponential','scale':0.04},"           \
    "{'type':'weibull','shape':15,'scale':800}]}"
#define AT(time, component, event)                                                                 \
    "{'time':" #time ",'component':'" #component "','event':" event "}\n"

/* After each history, unit a has failed, and b is active with this age on the law START_UP. */
static const struct {
    const char *standby, *first, *second;
    double age;
} histories[] = {
    {"", AT(1, a, "'failure'") AT(3, c, "'restart'"), AT(8, c, "'restart'"), 7},
    {"", AT(1, a, "'failure'") AT(3, b, "'usage','level':'low'"),
     AT(7, b, "'usage','level':'high'") AT(8, c, "'restart'"), 2 + 4 / 4.0 + 1},
    {"", AT(1, a, "'failure'") AT(3, a, "'restart'"), AT(8, a, "'failure'"), 2},
    {",'standby':" START_UP, AT(3, c, "'restart'"), AT(8, a, "'failure'"), 8},
    {",'standby':" SLOW_START_UP, AT(3, c, "'restart'"), AT(8, a, "'failure'"), 8 / 4.0},
};

static const char *history_model(size_t index, const char *other_law)
{
    return quoted(format(
        "{'format':1,'components':{'a':{'lifetime':" START_UP "},'b':{'usage':'high','lifetime':"
        "{'low':" SLOW_START_UP ",'high':" START_UP "}%s},'c':{'lifetime':%s}},'gates':{'g':"
        "{'type':'ssp','inputs':['a','b']},'top':{'type':'or','inputs':['g','c']}},'top':'top',"
        "'schedule':{'threshold':0.9,'budget':'reset'}}",
        histories[index].standby, other_law));
}

/* Past the start-up, R = exp(-(age / 200)^15) in closed form, and H is level until about 20. */
START_TEST(a_unit_keeps_its_age_where_the_hazard_is_level)
{
    static const char *const ways[] = {
        "cat first second | rejuv watch model.json --json",
        "rm -f state; rejuv watch model.json --state state <first >/dev/null && "
        "rejuv watch model.json --state state --json <second",
        "rm -f state; rejuv watch old.json --state state <first >/dev/null && "
        "rejuv watch model.json --state state --adopt --json <second",
    };
    write_file("model.json", history_model((size_t)_i, "{'type':'exponential','rate':1e-20}"));
    write_file("old.json", history_model((size_t)_i, "{'type':'exponential','rate':2e-20}"));
    write_file("first", quoted(histories[_i].first));
    write_file("second", quoted(histories[_i].second));
    for (size_t way = 0; way < LENGTH(ways); way++) {
        json_t *result = output_json(shell("%s | tail -n 1", ways[way]));
        assert_close(number_at(result, "next"),
                     8 + 200 * pow(-log(0.9), 1 / 15.0) - histories[_i].age, 1e-6);
        json_decref(result);
    }
}

/* The primary fails at 8, to within 0.02, so the spare takes over at age 2. */
START_TEST(a_simulated_unit_keeps_its_age_where_the_hazard_is_level)
{
    const char *text =
        quoted("{'format':1,'components':{'a':{'lifetime':{'type':'weibull','shape':500,"
               "'scale':8}},'b':{'lifetime':" START_UP ",'standby':" SLOW_START_UP "}},"
               "'gates':{'g':{'type':'ssp','inputs':['a','b']}},'top':'g'}");
    assert_simulated(text, 196, textbook(&compounds[0], 8 / 4.0 + 196 - 8).cdf);
}

START_TEST(a_warm_spare_takes_over_at_its_age_where_the_hazard_is_level)
{
    write_file("model.json",
               quoted("{'format':1,'components':{'a':{'lifetime':{'type':'weibull','shape':500,"
                      "'scale':8}},'b':{'lifetime':" START_UP ",'standby':" SLOW_START_UP "}},"
                      "'gates':{'g':{'type':'ssp','inputs':['a','b']}},'top':'g'}"));
    json_t *result = output_json(shell("rejuv eval model.json --at 196 --json"));

    /* SciPy's quad of the spare's F(x / 4 + 196 - x) over the primary's law. */
    assert_close(number_at(result, "points.0.unreliability"), 0.4967596969, 1e-8);
    json_decref(result);
}

/* Past their start-up, the hot spares fail independently by the Weibull part. */
START_TEST(hot_spares_with_one_hazard_and_two_ages_are_told_apart)
{
    write_file("model.json", model_of(START_UP, 1));
    write_file("events",
               quoted(AT(2, b, "'restart'") AT(6, c, "'restart'") AT(10, a, "'restart'")));
    json_t *result = output_json(shell("rejuv watch model.json --json <events | tail -n 1"));
    double next = number_at(result, "next");
    double chance = 1;
    for (int born = 2; born <= 6; born += 4)
        chance *= -expm1(-pow((next - born) / 200, 15));
    assert_close(chance * textbook(&compounds[0], next - 10).cdf, 0.5, 1e-6);
    json_decref(result);
}

/* The least unavailability, by the trapezoid rule over a fine grid in log age. */
static double least_unavailability(const struct compound *compound, double *best_age)
{
    double least = 1, uptime = 0, age = 0, survival = 1;
    for (int i = -160000; i < 70000; i++) {
        double next_age = exp(1e-4 * i);
        double next = textbook(compound, next_age).survival;
        double down = 0.1 * next + (1 - next);
        uptime += (next_age - age) * (next + survival) / 2;
        age = next_age;
        survival = next;
        *best_age = down / (down + uptime) < least ? age : *best_age;
        least = fmin(least, down / (down + uptime));
    }
    return least;
}

/* A workload whose levels are alike is the age policy, by a method that shares no integral. */
START_TEST(policies_find_the_global_optimum)
{
    const char *level =
        format("'lifetime':%s,'downtime':{'rejuvenation':0.1,'failure':1}", compounds[_i].law);
    write_file("age.json", quoted(format("{'format':1,'policy':'age',%s}", level)));
    double age = 0;
    double least = least_unavailability(&compounds[_i], &age);
    json_t *best = output_json(shell("rejuv optimize age.json --json"));
    assert_close(number_at(best, "interval"), age, 1e-4);
    assert_close(number_at(best, "unavailability"), least, 1e-6);
    json_decref(best);

    write_file("load.json",
               quoted(format("{'format':1,'policy':'workload','timer':'fixed','arrival':1,%s"
                             "'levels':[{'departure':0,%s},{'departure':1,%s}]}",
                             _i % 2 ? "" : format("'interval':%.9g,", age), level, level)));
    best = output_json(shell("rejuv optimize load.json --json"));
    assert_close(number_at(best, "unavailability"), least, 1e-4);
    json_decref(best);
}

void add_tests(TCase *tests)
{
    add_table_test(tests, every_function_is_the_textbook_sum_in_both_tails, compounds);
    tcase_add_test(tests, where_the_hazard_is_level_the_inverse_is_never_too_young);
    tcase_add_test(tests, a_law_reads_back_from_its_json_with_its_parts);
    tcase_add_loop_test(tests, a_part_whose_callback_fails_is_reported, 0, 4);
    add_table_test(tests, a_mistake_in_a_file_is_named_with_its_place, mistakes);
    add_long_test(tests, gates_agree_with_simulation, (int)(LENGTH(gates) * LENGTH(compounds)));
    tcase_add_test(tests, a_saved_state_goes_on_and_belongs_to_the_parts_of_its_laws);
    add_table_test(tests, a_unit_keeps_its_age_where_the_hazard_is_level, histories);
    tcase_add_test(tests, a_simulated_unit_keeps_its_age_where_the_hazard_is_level);
    tcase_add_test(tests, a_warm_spare_takes_over_at_its_age_where_the_hazard_is_level);
    tcase_add_test(tests, hot_spares_with_one_hazard_and_two_ages_are_told_apart);
    add_long_test(tests, policies_find_the_global_optimum, (int)LENGTH(compounds));
}
