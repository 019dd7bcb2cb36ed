/* rejuv optimize, and the files that it reads. */
#include "common.h"

static json_t *optimize(const char *name, const char *flags)
{
    return output_json(shell("rejuv optimize '%s' --json %s", example(name), flags));
}

static const char *const examples[] = {"age.json", "workload.json", "migration.json",
                                       "process.json"};

START_TEST(every_policy_reports_gain_downtime_and_range)
{
    json_t *out = optimize(examples[_i], "--plot curve.svg");
    double interval = number_at(out, "interval");
    ck_assert(number_at(out, "range.0") < interval && interval < number_at(out, "range.1"));
    ck_assert_str_eq(json_string_value(json_at(out, "optimum")), "interior");
    assert_close(number_at(out, "downtime_minutes_per_year"),
                 (1 - number_at(out, "availability")) * 525600, 1e-9);
    const char *measure = json_object_get(out, "mean_time") ? "reward" : "unavailability";
    assert_close(number_at(out, "gain"),
                 fabs(number_at(out, measure) / number_at(out, format("never.%s", measure)) - 1),
                 1e-9);
    assert_contains(read_file("curve.svg"), "never rejuvenating");
    struct run run = shell("rejuv optimize - < '%s'", example(examples[_i]));
    assert_contains(run.out, "Best interval");
    assert_contains(run.out, "Within 1% of the best");
    assert_contains(run.out, "Gain over never rejuvenating");
    json_decref(out);
}
END_TEST

/* Reference values that were computed independently. */
static const struct {
    const char *name, *flags, *field;
    double value, tolerance;
} fields[] = {
    {"age.json", "", "interval", 460.7248, 1e-6},
    {"age.json", "", "availability", 0.9975378572, 1e-10},
    {"age.json", "--objective cost", "interval", 341.71106, 1e-6},
    {"age.json", "--objective cost", "cost", 0.0331139903, 1e-8},
    {"migration.json", "--interval 523", "availability", 0.9988301622, 1e-10},
    {"migration.json", "--objective completion --plot job.svg", "completion", 591.3564062, 1e-9},
    {"workload.json", "--timer none", "unavailability", 2.133e-3, 2e-3},
    {"workload.json", "--timer variable --interval 302.4834", "intervals.4", 114.77647, 2e-6},
    {"workload.json", "--interval 160", "levels.2.isolation.availability", 0.998398702, 1e-10},
};

START_TEST(flags_override_the_file)
{
    json_t *out = optimize(fields[_i].name, fields[_i].flags);
    assert_close(number_at(out, fields[_i].field), fields[_i].value, fields[_i].tolerance);
    json_decref(out);
}
END_TEST

/* The case of Li et al. at the mean of their covariate, computed independently. */
START_TEST(a_fitted_law_goes_in_unchanged)
{
    rejuv_advice *advice = advice_of(
        edited("age.json", "689.45",
               "689.45, 'coefficients': {'z': -4.46}, 'covariates': {'z': 0.5781071778}"));
    assert_close(rejuv_advice_interval(advice), 626.2491, 1e-6);
    rejuv_advice_free(advice);
}
END_TEST

START_TEST(infinity_and_boundaries_are_called_that)
{
    write_file("flat.json", edited("age.json", "8.4", "0.9"));
    json_t *out = output_json(shell("rejuv optimize flat.json --json --plot flat.svg"));
    ck_assert(json_is_null(json_at(out, "interval")) && json_is_null(json_at(out, "range.1")));
    ck_assert_str_eq(json_string_value(json_at(out, "optimum")), "infinity");
    assert_contains(shell("rejuv optimize flat.json").out, "Restarts do not pay");
    write_file("slow.json", edited("migration.json", "'aged_speed': 0.8", "'aged_speed': 0.6"));
    assert_contains(shell("rejuv optimize slow.json --objective completion").out,
                    "50 units of work, at the boundary");
    json_decref(out);
}
END_TEST

START_TEST(an_absorbing_process_has_a_mean_time)
{
    write_file("once.json",
               quoted("{'format':1,'policy':'process','mean_time':{'from':'a','to':'b'},"
                      "'states':{'a':{'transitions':[{'to':'b','delay':7}]},'b':{}}}"));
    json_t *out = output_json(shell("rejuv optimize once.json --json"));
    assert_close(number_at(out, "mean_time"), 7, 1e-15);
    ck_assert(json_is_null(json_at(out, "availability")));
    struct run run = shell("rejuv optimize once.json --objective availability");
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.err, "\"b\" is absorbing");
    json_decref(out);
}
END_TEST

static const struct {
    const char *name, *old, *new, *words;
} mistakes[] = {
    {"age.json", "'age'", "'aeg'", "bad.json:4: policy: unknown"},
    {"age.json", "'downtime'", "'downtme'", "\"downtime\""},
    {"age.json", "'failure': 5", "'failure': -5", "bad.json:7: downtime.failure"},
    {"age.json", "'failure': 100", "'failure': -1", "bad.json:8: cost: the cost of a failure"},
    {"age.json", "'availability'", "'completion'", "has no job"},
    {"age.json", "'cost'", "'interval': -1, 'cost'", "interval must be 0 or more"},
    {"age.json", "'format': 1", "'format': 2", "formats up to 1"},
    {"age.json", "689.45", "1, 'coefficients': {'z': 1}, 'covariates': {}",
     "covariates.z: missing"},
    {"ehr.json", "", "", "a model file, not a policy"},
    {"workload.json", "'fixed'", "'none', 'interval': 5", "no timer"},
    {"workload.json", "'fixed'", "'variable', 'intervals': [null, 1]", "expected 5 numbers"},
    {"workload.json", "'fixed'", "'fixed', 'intervals': []", "needs the variable timer"},
    {"workload.json", "'arrival': 1", "'arrival': 0", "unreachable"},
    {"workload.json", "'arrival': 1", "'arrival': {'rates': [1, 2], 'switching': [[0, 1]]}",
     "arrival.switching: expected 2 rows"},
    {"workload.json", "'arrival': 1", "'arrival': {'rates': [1, 2], 'switching': [[0, 1], [1]]}",
     "arrival.switching[1]: expected 2 numbers"},
    {"workload.json", "'arrival': 1", "'arrival': {'rates': [1, 2], 'switching': [[0, 1], [0, 0]]}",
     "phase 0 is unreachable"},
    {"workload.json", "'arrival': 1", "'arrival': {'rates': [1, 2], 'switching': [[3, 1], [1, 0]]}",
     "switching[0][0] must be 0"},
    {"workload.json", "'departure': 0}", "'departure': 1}", "bad.json:8: levels[0]: level 0"},
    {"workload.json", "'departure': 1.0", "'departure': 0", "below level 2 are unreachable"},
    {"migration.json", "'ages_at': 50", "'ages_at': 400", "less than work"},
    {"migration.json", "'availability'", "'completion', 'interval': 10", "before the host ages"},
    {"migration.json", "'aged':", "'old':", "unknown"},
    {"process.json", "'to': 'slow'", "'to': 'slwo'", "transitions[0].to: unknown state"},
    {"process.json", "'to': 'restarting'", "'to': 'fresh'", "\"restarting\" is unreachable"},
    {"process.json", "[{'to': 'fresh', 'delay': 0.25}]", "[]", "\"restarting\" is absorbing"},
    {"process.json", ", 'delay': 0.25", "", "either \"law\" or \"delay\""},
    {"process.json", "'up': false", "'up': 0", "true or false"},
};

START_TEST(mistakes_are_named)
{
    write_file("bad.json", edited(mistakes[_i].name, mistakes[_i].old, mistakes[_i].new));
    struct run run = shell("rejuv optimize bad.json --json");
    ck_assert_int_eq(run.status, 1);
    ck_assert_str_eq(run.out, "");
    assert_contains(run.err, mistakes[_i].words);
}
END_TEST

START_TEST(bad_flags_are_bad_usage)
{
    const char *age = example("age.json");
    ck_assert_int_eq(shell("rejuv optimize '%s' --objective speed", age).status, 2);
    ck_assert_int_eq(shell("rejuv optimize '%s' --interval -3", age).status, 2);
    assert_contains(shell("rejuv optimize '%s' --timer fixed", age).err, "only a workload policy");
}
END_TEST

void add_tests(TCase *tests)
{
    add_table_test(tests, every_policy_reports_gain_downtime_and_range, examples);
    add_table_test(tests, flags_override_the_file, fields);
    tcase_add_test(tests, a_fitted_law_goes_in_unchanged);
    tcase_add_test(tests, infinity_and_boundaries_are_called_that);
    tcase_add_test(tests, an_absorbing_process_has_a_mean_time);
    add_table_test(tests, mistakes_are_named, mistakes);
    tcase_add_test(tests, bad_flags_are_bad_usage);
}
