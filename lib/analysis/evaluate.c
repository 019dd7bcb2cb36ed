/*
 * Each decision is Shannon's expansion, p high + (1 - p) low. Its terms are positive, so a tiny
 * result keeps its relative accuracy. Errors pass through the same sums, to first order.
 */
#include "analysis/analysis.h"
#include "base/logs.h"

#include <rejuv/ssp.h>

#include <float.h>
#include <stdlib.h>

rejuv_status rj_evaluator_open(struct rj_evaluator *evaluator, const rejuv_analysis *analysis,
                               const rejuv_options *options, const struct rj_unit *units,
                               rejuv_error **error)
{
    size_t slot_count = RJ_FIRST_LEAF + analysis->leaves.count + analysis->decisions.count;
    *evaluator =
        (struct rj_evaluator){analysis, rj_options(options), units, rj_workspace_new(options),
                              rj_array_new(slot_count, sizeof *evaluator->slots)};
    if (evaluator->workspace && evaluator->slots)
        return REJUV_OK;
    rj_evaluator_close(evaluator);
    return RJ_FAIL_MEMORY(error);
}

void rj_evaluator_close(struct rj_evaluator *evaluator)
{
    rj_workspace_free(evaluator->workspace);
    free(evaluator->slots);
}

/* The live units of a leaf, in order of take-over. */
static size_t gather(const rejuv_tree *tree, const struct rj_unit *units, size_t leaf,
                     const struct rj_unit **alive)
{
    size_t inputs = tree->nodes.at[leaf].count;
    size_t count = 0;
    for (size_t i = 0; i < inputs || i == 0; i++) {
        size_t node = inputs ? rj_tree_input(tree, leaf, i) : leaf;
        alive[count] = &units[tree->nodes.at[node].first];
        count += !alive[count]->failed;
    }
    return count;
}

static void combine(const rejuv_analysis *analysis, enum rj_quantity quantity,
                    struct rj_estimate *slots)
{
    bool survival = quantity == RJ_SURVIVAL;
    slots[0] = (struct rj_estimate){survival, 0};
    slots[1] = (struct rj_estimate){!survival, 0};
    struct rj_estimate *out = slots + RJ_FIRST_LEAF + analysis->leaves.count;
    for (size_t i = 0; i < analysis->decisions.count; i++) {
        const struct rj_decision *decision = &analysis->decisions.at[i];
        struct rj_estimate p = slots[decision->condition];
        struct rj_estimate yes = slots[survival ? decision->low : decision->high];
        struct rj_estimate no = slots[survival ? decision->high : decision->low];
        double value = p.value * yes.value + (1 - p.value) * no.value;
        out[i].value = rj_min(value, 1);
        out[i].error = p.value * yes.error + (1 - p.value) * no.error +
                       p.error * (fabs(yes.value - no.value) + yes.error) + DBL_EPSILON * value;
        out[i].error = rj_min(out[i].error, 1);
    }
}

static rejuv_status evaluate_once(struct rj_evaluator *evaluator, enum rj_quantity quantity,
                                  double time, double tolerance, rejuv_error **error)
{
    const rejuv_analysis *analysis = evaluator->analysis;
    const struct rj_unit *alive[REJUV_MAX_SPARES + 1];
    for (size_t i = 0; i < analysis->leaves.count; i++) {
        struct rj_chain chain = {
            gather(analysis->tree, evaluator->units, analysis->leaves.at[i], alive), alive};
        RJ_TRY(rj_chain_evaluate(evaluator->workspace, &chain, quantity, time, tolerance,
                                 &evaluator->slots[RJ_FIRST_LEAF + i], error));
    }
    combine(analysis, quantity, evaluator->slots);
    return REJUV_OK;
}

rejuv_status rj_evaluate(struct rj_evaluator *evaluator, enum rj_quantity quantity, double time,
                         double tolerance, struct rj_estimate *result, rejuv_error **error)
{
    const struct rj_estimate *top = &evaluator->slots[evaluator->analysis->slot];
    RJ_TRY(evaluate_once(evaluator, quantity, time, tolerance, error));

    /* Where leaves must fail together their relative errors add up, so each has to do better. */
    if (!rj_estimate_is_good(*top, tolerance) && evaluator->analysis->leaves.count > 1) {
        double excess = rj_min(top->error / (tolerance * top->value), 1e3);
        RJ_TRY(evaluate_once(evaluator, quantity, time, tolerance / (8 * excess), error));
    }
    *result = *top;
    return REJUV_OK;
}

double rj_evaluator_typical_time(const struct rj_evaluator *evaluator)
{
    const rejuv_analysis *analysis = evaluator->analysis;
    const struct rj_unit *alive[REJUV_MAX_SPARES + 1];
    double rate = 0;
    for (size_t i = 0; i < analysis->leaves.count; i++)
        if (gather(analysis->tree, evaluator->units, analysis->leaves.at[i], alive))
            rate += 1 / rj_unit_typical_life(alive[0]);
    return rate > 0 && isfinite(rate) ? sqrt((double)analysis->leaves.count) / rate : 1;
}

void rj_analysis_mark_active(const rejuv_analysis *analysis, const struct rj_unit *units,
                             bool *active)
{
    const rejuv_tree *tree = analysis->tree;
    const struct rj_unit *alive[REJUV_MAX_SPARES + 1];
    for (size_t i = 0; i < tree->components.count; i++)
        active[i] = !units[i].failed;
    for (size_t i = 0; i < analysis->leaves.count; i++)
        for (size_t waiting = gather(tree, units, analysis->leaves.at[i], alive); waiting-- > 1;)
            active[alive[waiting] - units] = false;
}
