/* Things in order are chained; things without one are added up. */
#include "io/fingerprint.h"

#include "base/random.h"

#include <math.h>
#include <string.h>

static uint64_t with_text(uint64_t hash, const char *text)
{
    return rj_mix(rj_hash(hash, text, strlen(text) + 1));
}

static uint64_t with_number(uint64_t hash, double number)
{
    uint64_t bits = 0;
    if (number != 0 && !isnan(number))
        memcpy(&bits, &number, sizeof bits);
    return rj_mix(rj_mix(hash) + bits);
}

static uint64_t with_law(uint64_t hash, const rejuv_dist *dist)
{
    hash = with_text(hash, dist ? dist->law->name : "");
    for (size_t i = 0; dist && i < dist->parameter_count; i++)
        hash = with_number(hash, dist->parameters[i]);
    return hash;
}

static uint64_t of_component(const rejuv_tree *tree, uint64_t name, const struct rj_component *spec)
{
    uint64_t sum = with_law(name, spec->standby);
    for (size_t i = 0; i < spec->level_count; i++) {
        const struct rj_level *level = &tree->levels.at[spec->first_level + i];
        uint64_t label =
            with_text(name, level->name == RJ_NONE ? "" : tree->labels.list.at[level->name]);
        sum += with_number(with_law(label, level->law), i == spec->usage);
    }
    for (size_t i = 0; i < spec->covariates.count; i++) {
        const struct rj_covariate *covariate = &spec->covariates.at[i];
        sum += with_number(with_number(with_text(name, tree->labels.list.at[covariate->metric]),
                                       covariate->coefficient),
                           covariate->value);
    }
    return sum;
}

static uint64_t of_node(const rejuv_tree *tree, size_t index)
{
    const struct rj_node *node = &tree->nodes.at[index];
    uint64_t hash =
        with_number(with_text(RJ_HASH_START, rj_tree_name(tree, index)), node->parameter);
    if (node->kind == RJ_COMPONENT)
        return of_component(tree, hash, &tree->components.at[node->first]);
    hash = with_text(hash, node->type->name);
    for (size_t i = 0; i < node->count; i++)
        hash = with_text(hash, rj_tree_name(tree, rj_tree_input(tree, index, i)));
    return hash;
}

static uint64_t of_monitor(const struct rj_monitor *monitor)
{
    uint64_t sum =
        with_number(with_number(RJ_HASH_START, (double)monitor->samples), monitor->duration);
    for (size_t level = 0; level < monitor->levels.list.count; level++)
        sum = with_text(sum, monitor->levels.list.at[level]);
    for (size_t i = 0; i < monitor->thresholds.count; i++) {
        uint64_t hash = with_text(RJ_HASH_START, monitor->metrics.list.at[i]);
        for (size_t level = 1; level < monitor->levels.list.count; level++)
            hash = with_number(isnan(monitor->thresholds.at[i].at[level]) ? hash : hash + 1,
                               monitor->thresholds.at[i].at[level]);
        sum += hash;
    }
    return sum;
}

uint64_t rj_model_fingerprint(const rejuv_model *model)
{
    const double rules[] = {model->unit,   model->threshold,    model->scope,
                            model->budget, model->max_interval, model->lead_time};
    uint64_t sum = with_text(of_monitor(&model->monitor), rejuv_tree_top(model->tree));
    for (size_t i = 0; i < RJ_LENGTH(rules); i++)
        sum = with_number(sum, rules[i]);
    for (size_t i = 0; i < model->windows.count; i++) {
        const struct rj_window *window = &model->windows.at[i];
        sum +=
            with_number(with_number(with_number(window->calendar, window->start), window->duration),
                        window->period);
    }
    for (size_t node = 0; node < model->tree->nodes.count; node++)
        sum += of_node(model->tree, node);
    return sum;
}
