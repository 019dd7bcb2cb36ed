/* Events that start the curve afresh: restarts and failures (eq. 24 and 25), and rejuvenations. */
#include "base/logs.h"
#include "sched/gauge.h"

#include <stdlib.h>
#include <string.h>

#define MOST_HAZARD RJ_HUGE

/* Units that are seen alive have aged all the same, so only some of the time before is won back. */
#define SHARE_WHEN_SEEN 0.55

/*
 * Under budget "carry": shares the risk run until `time` among the subsystems, by their own. That
 * of resources is left out, as each sample counts it anew.
 */
static rejuv_status find_spent(const rejuv_scheduler *scheduler, double time, double *shares,
                               rejuv_error **error)
{
    size_t parts = scheduler->model->analysis->subsystems.count;
    struct rj_risk risk;
    struct rj_estimate spent;
    RJ_TRY(rj_risk_open(&risk, scheduler, scheduler->units, error));
    rejuv_status status = rj_risk_at(&risk, time, scheduler->options.tolerance / 4, &spent, error);

    /* Its error counts against the whole budget, and no longer matters once that is spent. */
    double budget = -log(scheduler->model->threshold);
    if (!status && spent.value - spent.error < budget)
        status = rj_workspace_check(risk.evaluator.workspace,
                                    (struct rj_estimate){budget, spent.error}, "the budget", error);
    double sum = 0;
    for (size_t i = 0; i < parts && !status; i++)
        sum += shares[i] = rj_risk_of_part(&risk, i);
    for (size_t i = 0; i < parts && !status; i++)
        shares[i] = rj_min(spent.value, RJ_CERTAIN_FAILURE) * (sum > 0 ? shares[i] / sum : 0);
    rj_risk_close(&risk);
    return status;
}

static rejuv_status carry_risk(rejuv_scheduler *scheduler, double time, double *shares,
                               rejuv_error **error)
{
    size_t parts = scheduler->model->analysis->subsystems.count;
    RJ_TRY(find_spent(scheduler, time, shares, error));
    double carried = rj_scheduler_carried(scheduler);
    for (size_t i = 0; i < parts; i++)
        carried += shares[i];
    if (carried >= -log(scheduler->model->threshold) && isnan(scheduler->breached)) {
        const rejuv_decision *decision;
        RJ_TRY(rejuv_scheduler_decide(scheduler, &decision, error));
        scheduler->breached = rj_min(decision->deadline, time);
    }
    for (size_t i = 0; i < parts; i++)
        scheduler->parts[i].carried += shares[i];
    return REJUV_OK;
}

/* Takes every unit not known to have failed as seen alive, with the hazard it has by then. */
static rejuv_status see_all(rejuv_scheduler *scheduler, double time, rejuv_budget budget,
                            rejuv_error **error)
{
    size_t count = scheduler->model->tree->components.count;
    double *hazards =
        rj_array_new(count + scheduler->model->analysis->subsystems.count, sizeof *hazards);
    if (!hazards)
        return RJ_FAIL_MEMORY(error);
    rejuv_status status = REJUV_OK;
    for (size_t i = 0; i < count && !status; i++) {
        const struct rj_unit *unit = &scheduler->units[i];
        hazards[i] = unit->failed ? 0 : unit->hazard;
        if (!scheduler->halted[i])
            hazards[i] += scheduler->active[i] ? rj_unit_active_gain(unit, time)
                                               : rj_unit_standby_gain(unit, time);
        status = isnan(hazards[i]) ? RJ_FAIL_LAW(error, rj_unit_calls_back(unit)) : REJUV_OK;
    }
    if (!status && budget == REJUV_BUDGET_CARRY)
        status = carry_risk(scheduler, time, hazards + count, error);
    for (size_t i = 0; i < count && !status; i++) {
        struct rj_unit *unit = &scheduler->units[i];
        double until = scheduler->halted[i] ? unit->first.start : time;
        rj_scheduler_count_service(scheduler, i, time);
        scheduler->usages[i].saved_phases = 0;
        double hazard = rj_min(hazards[i], MOST_HAZARD);
        rj_unit_see(unit, time,
                    unit->failed ? (struct rj_wear){.hazard = hazard}
                                 : rj_unit_wear(unit, scheduler->active[i], until, hazard));
    }
    free(hazards);
    return status;
}

rejuv_status rj_scheduler_see_all(rejuv_scheduler *scheduler, double time, rejuv_error **error)
{
    return see_all(scheduler, time, REJUV_BUDGET_RESET, error);
}

/* An alarm ends with the process that raised it, and the monitor starts over so as to raise the
 * next. */
static void make_new(rejuv_scheduler *scheduler, size_t component, double time)
{
    struct rj_usage *usage = &scheduler->usages[component];
    struct rj_unit *units = scheduler->units;
    for (size_t i = 0; units[component].failed && i < scheduler->model->tree->components.count; i++)
        units[i].failure_order -= units[i].failure_order > units[component].failure_order;
    units[component].failed = false;
    units[component].failure_order = 0;
    rj_unit_see(&units[component], rj_max(time, units[component].first.start), (struct rj_wear){0});
    if (rejuv_scheduler_role(scheduler, component) == REJUV_ROLE_CRITICAL)
        usage->rank = 0;
    usage->alarmed = false;
    usage->born = usage->known = time;
    usage->waited = 0;
    usage->service_unknown = false;
    usage->saved_phases = 0;
    rj_gauges_restart(scheduler, component, time);
    const rejuv_tree *tree = scheduler->model->tree;
    memset(rj_scheduler_served(scheduler, component), 0,
           tree->components.at[component].level_count * sizeof *scheduler->served);
    if (scheduler->model->starts_afresh && rj_tree_starts_afresh(tree, component))
        rj_scheduler_start_afresh(scheduler, component);
}

/* Priority gates and shared spares depend on the order of failures. */
static void mark_failed(rejuv_scheduler *scheduler, size_t component, double time)
{
    struct rj_unit *units = scheduler->units;
    scheduler->usages[component].known = time;
    if (units[component].failed)
        return;
    for (size_t i = 0; i < scheduler->model->tree->components.count; i++)
        units[component].failure_order += units[i].failed;
    units[component].failed = true;
}

/* The curve starts anew, `elapsed` after it last did; the deadline follows by about that share. */
static void finish(rejuv_scheduler *scheduler, double time, double elapsed, double share)
{
    struct rj_hint *hint = &scheduler->next_hint;
    if (elapsed > 0 && elapsed < 0.9 * hint->span) {
        double left = 1 - (1 - share) * elapsed / hint->span;
        *hint =
            (struct rj_hint){left * hint->span, rj_max(left * hint->slope, rj_min(hint->slope, 1))};
    }
    rj_scheduler_mark_roles(scheduler);
    rj_scheduler_touch(scheduler, time);
}

static rejuv_status observe(rejuv_scheduler *scheduler, double time, const char *component,
                            bool failed, rejuv_error **error)
{
    size_t index;
    RJ_TRY(rj_tree_find_component(scheduler->model->tree, component, &index, error));
    RJ_TRY(rj_scheduler_check_time(scheduler, time, error));
    double elapsed = time - rj_scheduler_epoch(scheduler);
    RJ_TRY(see_all(scheduler, time, scheduler->model->budget, error));
    if (failed)
        mark_failed(scheduler, index, time);
    else
        make_new(scheduler, index, time);
    finish(scheduler, time, elapsed, SHARE_WHEN_SEEN);
    return REJUV_OK;
}

rejuv_status rejuv_scheduler_restarted(rejuv_scheduler *scheduler, double time,
                                       const char *component, rejuv_error **error)
{
    RJ_REQUIRE(scheduler);
    RJ_REQUIRE(component);
    return observe(scheduler, time, component, false, error);
}

rejuv_status rejuv_scheduler_failed(rejuv_scheduler *scheduler, double time, const char *component,
                                    rejuv_error **error)
{
    RJ_REQUIRE(scheduler);
    RJ_REQUIRE(component);
    return observe(scheduler, time, component, true, error);
}

/* The units that dynamic gates bind must have been seen at one time. */
static bool splits_module(const rejuv_analysis *analysis, const bool *below)
{
    for (size_t i = 0; i < analysis->parts.count; i++) {
        const struct rj_subtree *subtree = analysis->parts.at[i].subtree;
        uint32_t renewed = 0;
        for (uint32_t j = 0; subtree && j < subtree->component_count; j++)
            renewed +=
                below[analysis->tree->components.at[subtree->pieces[subtree->sources[j]].unit]
                          .node];
        if (renewed && renewed < subtree->component_count)
            return true;
    }
    return false;
}

/* Marks the nodes that a rejuvenation renews, in a new array. For the top that is NULL: all. */
static rejuv_status mark_target(const rejuv_tree *tree, size_t node, bool **below,
                                rejuv_error **error)
{
    *below = node == tree->top ? NULL : rj_array_new(tree->nodes.count, sizeof **below);
    if (node == tree->top || (*below && rj_tree_mark_below(tree, node, *below)))
        return REJUV_OK;
    free(*below);
    return RJ_FAIL_MEMORY(error);
}

static bool is_marked(const bool *below, size_t node)
{
    return !below || below[node];
}

static void renew_subsystems(rejuv_scheduler *scheduler, const bool *below, double time)
{
    const rejuv_analysis *analysis = scheduler->model->analysis;
    for (size_t i = 0; i < analysis->subsystems.count; i++)
        if (is_marked(below, analysis->subsystems.at[i].node) &&
            scheduler->parts[i].renewed <= time)
            scheduler->parts[i] = (struct rj_part){time, 0};
    if (rj_scheduler_carried(scheduler) < -log(scheduler->model->threshold))
        scheduler->breached = NAN;
}

rejuv_status rj_scheduler_renew(rejuv_scheduler *scheduler, size_t node, double time,
                                rejuv_error **error)
{
    const rejuv_model *model = scheduler->model;
    const rejuv_tree *tree = model->tree;
    double elapsed = time - rj_scheduler_epoch(scheduler);
    bool *below;
    RJ_TRY(mark_target(tree, node, &below, error));
    rejuv_status status = below && splits_module(model->analysis, below)
                              ? see_all(scheduler, time, model->budget, error)
                              : REJUV_OK;
    if (!status) {
        for (size_t i = 0; i < tree->components.count; i++)
            if (is_marked(below, tree->components.at[i].node))
                make_new(scheduler, i, time);
        renew_subsystems(scheduler, below, time);
        finish(scheduler, time, elapsed, below ? 1 / (double)model->analysis->subsystems.count : 1);
    }
    free(below);
    return status;
}

static bool is_unit_of_spare_gate(const rejuv_tree *tree, size_t node)
{
    for (size_t gate = 0; gate < tree->nodes.count; gate++)
        for (size_t i = 0; tree->nodes.at[gate].kind == RJ_SSP && i < tree->nodes.at[gate].count;
             i++)
            if (rj_tree_input(tree, gate, i) == node)
                return node != tree->top && tree->nodes.at[node].kind == RJ_COMPONENT;
    return false;
}

rejuv_status rejuv_scheduler_rejuvenated(rejuv_scheduler *scheduler, double time,
                                         const char *target, rejuv_error **error)
{
    RJ_REQUIRE(scheduler);
    size_t node;
    RJ_TRY(rj_scheduler_find_target(scheduler, target, &node, error));
    RJ_TRY(rj_scheduler_check_time(scheduler, time, error));
    if (is_unit_of_spare_gate(scheduler->model->tree, node))
        return observe(scheduler, time, target, false, error);
    return rj_scheduler_renew(scheduler, node, time, error);
}

/* A restart may bear the very time of the failure that it followed. */
static bool is_news(const struct rj_usage *usage, double time)
{
    return time > usage->born && time >= usage->known;
}

rejuv_status rj_scheduler_is_newer(const rejuv_scheduler *scheduler, size_t node, double time,
                                   bool *is_newer, rejuv_error **error)
{
    const rejuv_tree *tree = scheduler->model->tree;
    if (tree->nodes.at[node].kind == RJ_COMPONENT) {
        *is_newer = is_news(&scheduler->usages[tree->nodes.at[node].first], time);
        return REJUV_OK;
    }
    bool *below;
    RJ_TRY(mark_target(tree, node, &below, error));
    *is_newer = false;
    for (size_t i = 0; i < tree->components.count; i++)
        *is_newer |=
            is_marked(below, tree->components.at[i].node) && is_news(&scheduler->usages[i], time);
    free(below);
    return REJUV_OK;
}

/* A unit that was new before it was last seen had aged by then, as it does now. */
static void age_until_seen(rejuv_scheduler *scheduler, size_t component)
{
    struct rj_unit *unit = &scheduler->units[component];
    double seen = unit->first.start;
    if (seen == scheduler->usages[component].born || scheduler->halted[component])
        return;
    bool active = scheduler->active[component];
    unit->first.start = scheduler->usages[component].born;
    double hazard = active ? rj_unit_active_gain(unit, seen) : rj_unit_standby_gain(unit, seen);
    rj_scheduler_count_service(scheduler, component, seen);
    rj_unit_see(unit, seen, rj_unit_wear(unit, active, seen, rj_min(hazard, MOST_HAZARD)));
}

static void renew_unknown(rejuv_scheduler *scheduler, size_t node, const bool *below, double time)
{
    const rejuv_tree *tree = scheduler->model->tree;
    for (size_t i = 0; i < tree->components.count; i++) {
        size_t own = tree->components.at[i].node;
        if ((node == RJ_NONE ? is_marked(below, own) : own == node) &&
            is_news(&scheduler->usages[i], time))
            make_new(scheduler, i, time);
    }
    rj_scheduler_mark_roles(scheduler);
    for (size_t i = 0; i < tree->components.count; i++)
        if (scheduler->usages[i].born == time && scheduler->units[i].hazard == 0)
            age_until_seen(scheduler, i);
}

rejuv_status rj_scheduler_renew_late(rejuv_scheduler *scheduler, size_t node, bool is_restart,
                                     double time, rejuv_error **error)
{
    const rejuv_model *model = scheduler->model;
    bool *below = NULL;
    is_restart |= is_unit_of_spare_gate(model->tree, node);
    if (!is_restart)
        RJ_TRY(mark_target(model->tree, node, &below, error));
    rejuv_status status = REJUV_OK;
    if (is_restart || (below && splits_module(model->analysis, below)))
        status =
            see_all(scheduler, rj_max(time, rj_scheduler_epoch(scheduler)), model->budget, error);
    if (!status) {
        renew_unknown(scheduler, is_restart ? node : RJ_NONE, below, time);
        if (!is_restart)
            renew_subsystems(scheduler, below, time);
        rj_scheduler_touch(scheduler, rj_max(time, scheduler->changed));
    }
    free(below);
    return status;
}
