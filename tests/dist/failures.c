/* A law that yields no number is a failed callback if it is the caller's, and else past a limit. */
#include "../support/models.h"

/* Each route uses a law in one part of the library, and leaves its error in `failure`. */
typedef rejuv_status route(rejuv_dist *dist);

static const double mission = 70;

static rejuv_status by_value(rejuv_dist *dist)
{
    rejuv_status status = REJUV_OK;
    double value;
    for (int i = 0; i <= REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD && !status; i++)
        status = rejuv_dist_value(dist, (rejuv_function)i, 10 * mission, &value, &failure);
    return status;
}

static rejuv_status by_drift(rejuv_dist *dist)
{
    rejuv_drift *drift = NULL;
    rejuv_drift_verdict verdict;
    assert_ok(rejuv_drift_new(0.01, &drift, &failure));
    rejuv_status status = rejuv_drift_add(drift, dist, 0, mission, mission, &verdict, &failure);
    rejuv_drift_free(drift);
    return status;
}

static rejuv_ssp *gate_of(rejuv_dist *dist)
{
    rejuv_dist *plain = law("{'type':'exponential','rate':0.1}");
    rejuv_ssp *ssp = NULL;
    assert_ok(rejuv_ssp_new(3, (rejuv_dist *[]){plain, dist, dist},
                            (rejuv_dist *[]){NULL, plain, plain}, &ssp, &failure));
    rejuv_dist_free(plain);
    return ssp;
}

static rejuv_status by_gate(rejuv_dist *dist)
{
    rejuv_ssp *ssp = gate_of(dist);
    double value;
    rejuv_status status = rejuv_ssp_unreliability(ssp, NULL, 10 * mission, &value, NULL, &failure);
    rejuv_ssp_free(ssp);
    return status;
}

static rejuv_status by_order(rejuv_dist *dist)
{
    rejuv_ssp *ssp = gate_of(dist);
    double value;
    rejuv_status status = rejuv_ssp_order_probability(ssp, NULL, 3, (const size_t[]){0, 1, 2},
                                                      mission, &value, NULL, &failure);
    rejuv_ssp_free(ssp);
    return status;
}

static rejuv_status by_process(rejuv_dist *dist)
{
    rejuv_dist *plain = law("{'type':'weibull','shape':2,'scale':100}");
    rejuv_process *process = NULL;
    double mean;
    assert_ok(rejuv_process_new(&process, &failure));
    assert_ok(rejuv_process_add_state(process, "up", 1, 0, &failure));
    assert_ok(rejuv_process_add_state(process, "down", 0, 0, &failure));
    assert_ok(rejuv_process_add_transition(process, "up", "down", plain, 0, &failure));
    rejuv_status status = rejuv_process_add_transition(process, "up", "down", dist, 0, &failure);
    if (!status)
        status = rejuv_process_mean_time(process, NULL, 1, "up", "down", &mean, NULL, &failure);
    rejuv_process_free(process);
    rejuv_dist_free(plain);
    return status;
}

/* Two gates share a spare, so the analysis samples them. */
static rejuv_tree *tree_of(rejuv_dist *dist)
{
    rejuv_dist *plain = law("{'type':'weibull','shape':2,'scale':30}");
    rejuv_tree *tree = NULL;
    assert_ok(rejuv_tree_new(&tree, &failure));
    assert_ok(rejuv_tree_add_component(tree, "a", plain, NULL, &failure));
    assert_ok(rejuv_tree_add_component(tree, "b", dist, NULL, &failure));
    assert_ok(rejuv_tree_add_component(tree, "spare", dist, plain, &failure));
    assert_ok(
        rejuv_tree_add_gate(tree, "A", "ssp", 0, 2, (const char *[]){"a", "spare"}, &failure));
    assert_ok(
        rejuv_tree_add_gate(tree, "B", "ssp", 0, 2, (const char *[]){"b", "spare"}, &failure));
    assert_ok(rejuv_tree_add_gate(tree, "top", "and", 0, 2, (const char *[]){"A", "B"}, &failure));
    assert_ok(rejuv_tree_finish(tree, "top", &failure));
    rejuv_dist_free(plain);
    return tree;
}

static rejuv_status by_sampling(rejuv_dist *dist)
{
    rejuv_tree *tree = tree_of(dist);
    rejuv_analysis *analysis = NULL;
    double value;
    assert_ok(rejuv_analysis_new(tree, NULL, &analysis, &failure));
    rejuv_status status =
        rejuv_analysis_unreliability(analysis, NULL, 1, &mission, &value, NULL, &failure);
    rejuv_analysis_free(analysis);
    rejuv_tree_free(tree);
    return status;
}

static rejuv_status by_simulation(rejuv_dist *dist)
{
    rejuv_tree *tree = tree_of(dist);
    rejuv_simulation *simulation = NULL;
    rejuv_downtime *downtime = NULL;
    assert_ok(rejuv_simulation_new(tree, &simulation, &failure));
    assert_ok(rejuv_simulation_set_trials(simulation, 100, 1, &failure));
    rejuv_status status =
        rejuv_simulation_downtime(simulation, NULL, mission, 1, &downtime, &failure);
    rejuv_downtime_free(downtime);
    rejuv_simulation_free(simulation);
    rejuv_tree_free(tree);
    return status;
}

static rejuv_status by_restart(rejuv_dist *dist)
{
    rejuv_tree *tree = tree_of(dist);
    rejuv_model *model = NULL;
    rejuv_scheduler *scheduler = NULL;
    assert_ok(rejuv_model_new(tree, REJUV_TIME_UNIT_NONE, &model, &failure));
    assert_ok(rejuv_model_set_threshold(model, 0.99, &failure));
    assert_ok(rejuv_scheduler_new(model, &scheduler, &failure));
    rejuv_status status = rejuv_scheduler_restarted(scheduler, mission, "a", &failure);
    rejuv_scheduler_free(scheduler);
    rejuv_model_free(model);
    rejuv_tree_free(tree);
    return status;
}

static route *const routes[] = {by_value,   by_drift,    by_gate,       by_order,
                                by_process, by_sampling, by_simulation, by_restart};

static int refuse(void *user, size_t count, const double *in, double *out)
{
    (void)user;
    memcpy(out, in, count * sizeof *out);
    return 1;
}

START_TEST(a_failed_callback_is_reported_as_one_alone_or_as_a_part)
{
    rejuv_dist *parts[2] = {law("{'type':'exponential','rate':0.01}")};
    rejuv_dist *compound = NULL;
    assert_ok(rejuv_dist_new_custom(refuse, refuse, NULL, NULL, NULL, &parts[1], &failure));
    assert_ok(rejuv_dist_new_competing(2, parts, &compound, &failure));
    assert_fails(routes[_i](parts[1]), REJUV_ERROR_CALLBACK, "custom law");
    assert_fails(routes[_i](compound), REJUV_ERROR_CALLBACK, "custom law");
    rejuv_dist_free(compound);
    rejuv_dist_free(parts[0]);
    rejuv_dist_free(parts[1]);
}

#define PLATEAU "{'type':'loglogistic','shape':5e-324,'scale':0.001}"
#define MIXED                                                                                      \
    "{'type':'mixture','shares':[0.5,0.5],'parts':[{'type':'weibull','shape':2,'rate':50}"         \
    "," PLATEAU "]}"

static const struct {
    route *route;
    const char *law;
} extremes[] = {
    {by_gate, MIXED},
    {by_process, PLATEAU},
    {by_process, MIXED},
};

START_TEST(a_built_in_law_that_yields_no_number_is_past_a_limit)
{
    rejuv_dist *dist = law(extremes[_i].law);
    assert_fails(extremes[_i].route(dist), REJUV_ERROR_LIMIT, "too extreme");
    rejuv_dist_free(dist);
}

/* The law of a unit whose resource runs out has no known onset, as a custom law has none. */
START_TEST(a_forecast_is_not_taken_for_a_custom_law)
{
    rejuv_scheduler *scheduler =
        scheduler_of("{'format':1,'top':'g','schedule':{'threshold':0.99},'components':{"
                     "'a':{'resources':{'rss':{'limit':100}}},"
                     "'b':{'lifetime':" MIXED ",'standby':{'type':'exponential','rate':0.1}},"
                     "'c':{'lifetime':" MIXED ",'standby':{'type':'exponential','rate':0.1}}},"
                     "'gates':{'g':{'type':'ssp','inputs':['b','c','a']}}}");
    uint64_t state = 1;
    for (int time = 1; time <= 40; time++) {
        double used = time + draw_uniform(&state, 0, 3);
        assert_ok(rejuv_scheduler_sample(scheduler, time, "a", 1, (const char *[]){"rss"}, &used,
                                         &failure));
    }
    double value;
    assert_fails(rejuv_scheduler_unreliability(scheduler, 1, &(double){10 * mission}, &value, NULL,
                                               &failure),
                 REJUV_ERROR_LIMIT, "too extreme");
    rejuv_scheduler_free(scheduler);
}

void add_tests(TCase *tests)
{
    add_table_test(tests, a_failed_callback_is_reported_as_one_alone_or_as_a_part, routes);
    add_table_test(tests, a_built_in_law_that_yields_no_number_is_past_a_limit, extremes);
    tcase_add_test(tests, a_forecast_is_not_taken_for_a_custom_law);
}
