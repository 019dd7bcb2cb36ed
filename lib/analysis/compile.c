/*
 * Finds the modules of a tree, the gates whose descendants feed nothing outside them, from the
 * times at which a depth-first walk meets each node (Dutuit and Rauzy, IEEE Trans. Rel. 45, 1996).
 * A module enters the diagram of the gates above it as one variable, so a tree without shared
 * events compiles in linear time whatever its shape.
 */
#include "analysis/analysis.h"
#include "analysis/bdd.h"

#include <stdlib.h>

struct mark {
    uint32_t entered, left, last_met; /* times; 0 if the walk has not come here */
    uint32_t earliest, latest;        /* meeting with any descendant */
    bool is_module;
    uint32_t variable;   /* plus one; 0 until the node has one */
    rj_bdd_ref function; /* of a gate, in the variables of its module */
    uint32_t slot;       /* of a leaf */
};

struct compiler {
    rejuv_analysis *analysis;
    const rejuv_tree *tree;
    struct mark *marks;
    RJ_ARRAY(size_t) order;     /* the nodes, each after its inputs */
    RJ_ARRAY(size_t) variables; /* their nodes */
    RJ_ARRAY(rj_bdd_ref) row;
    struct rj_bdd bdd;
    uint32_t *slots; /* of the diagram's nodes; 0 for those not needed */
};

static bool is_leaf(const rejuv_tree *tree, size_t node)
{
    return tree->nodes.at[node].kind == RJ_COMPONENT || tree->nodes.at[node].kind == RJ_SSP;
}

static bool walk_tree(struct compiler *compiler)
{
    struct rj_walk walk = {.tree = compiler->tree, .node = compiler->analysis->node};
    uint32_t clock = 0;
    bool done = true;
    do {
        struct mark *mark = &compiler->marks[walk.node];
        bool first = !mark->entered;
        mark->last_met = ++clock;
        if (first)
            mark->entered = clock;
        if (walk.leaving || (first && is_leaf(walk.tree, walk.node))) {
            mark->left = clock;
            done = RJ_PUSH(compiler->order, walk.node);
        } else if (first) {
            done = rj_walk_enter(&walk, walk.node);
        }
    } while (done && rj_walk_step(&walk));
    free(walk.stack.at);
    return done;
}

static void find_modules(struct compiler *compiler)
{
    const rejuv_tree *tree = compiler->tree;
    for (size_t i = 0; i < compiler->order.count; i++) {
        size_t node = compiler->order.at[i];
        struct mark *mark = &compiler->marks[node];
        mark->earliest = UINT32_MAX;
        for (size_t j = 0; j < tree->nodes.at[node].count && !is_leaf(tree, node); j++) {
            const struct mark *input = &compiler->marks[rj_tree_input(tree, node, j)];
            uint32_t earliest = input->entered < input->earliest ? input->entered : input->earliest;
            uint32_t latest = input->last_met > input->latest ? input->last_met : input->latest;
            mark->earliest = earliest < mark->earliest ? earliest : mark->earliest;
            mark->latest = latest > mark->latest ? latest : mark->latest;
        }
        mark->is_module = mark->earliest > mark->entered && mark->latest < mark->left;
    }
}

/* A gate's own variables come before those further down, so adding them to a diagram is cheap. */
static bool order_variables(struct compiler *compiler)
{
    const rejuv_tree *tree = compiler->tree;
    for (size_t i = compiler->order.count; i-- > 0;) {
        size_t gate = compiler->order.at[i];
        for (size_t j = 0; j < tree->nodes.at[gate].count && !is_leaf(tree, gate); j++) {
            size_t input = rj_tree_input(tree, gate, j);
            struct mark *mark = &compiler->marks[input];
            if (!mark->is_module || mark->variable)
                continue;
            if (!RJ_PUSH(compiler->variables, input))
                return false;
            mark->variable = (uint32_t)compiler->variables.count;
        }
    }
    return true;
}

static rj_bdd_ref as_input(struct compiler *compiler, size_t node)
{
    const struct mark *mark = &compiler->marks[node];
    return mark->is_module ? rj_bdd_variable(&compiler->bdd, mark->variable - 1) : mark->function;
}

static int compare_keys(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left;
    uint64_t b = *(const uint64_t *)right;
    return (a < b) - (a > b);
}

/* "At least k inputs", from the deepest input up: row[j] is "at least j of the inputs so far". */
static bool build_gate(struct compiler *compiler, size_t gate)
{
    const struct rj_node *node = &compiler->tree->nodes.at[gate];
    struct rj_bdd *bdd = &compiler->bdd;
    size_t count = node->count;
    size_t k = node->kind == RJ_OR ? 1 : node->kind == RJ_AND ? count : (size_t)node->parameter;
    uint64_t *keys = rj_array_new(count, sizeof *keys);
    if (!keys || !RJ_RESERVE(compiler->row, k + 1)) {
        free(keys);
        return false;
    }
    for (size_t i = 0; i < count && !bdd->status; i++) {
        rj_bdd_ref input = as_input(compiler, rj_tree_input(compiler->tree, gate, i));
        keys[i] = bdd->status ? 0 : (uint64_t)bdd->nodes.at[input].variable << 32 | input;
    }
    qsort(keys, count, sizeof *keys, compare_keys);

    rj_bdd_ref *row = compiler->row.at;
    for (size_t j = 0; j <= k; j++)
        row[j] = j ? RJ_BDD_FALSE : RJ_BDD_TRUE;
    for (size_t i = 0; i < count && !bdd->status; i++)
        for (size_t j = i < k ? i + 1 : k; j > 0 && j + (count - 1 - i) >= k; j--)
            row[j] = rj_bdd_choose(bdd, (rj_bdd_ref)keys[i], row[j - 1], row[j]);
    compiler->marks[gate].function = row[k];
    free(keys);
    return true;
}

static uint32_t slot_of(const struct compiler *compiler, size_t node)
{
    const struct mark *mark = &compiler->marks[node];
    return is_leaf(compiler->tree, node) ? mark->slot : compiler->slots[mark->function];
}

/* Keeps the diagram's nodes that a result depends on, as decisions. */
static bool emit(struct compiler *compiler)
{
    rejuv_analysis *analysis = compiler->analysis;
    const struct rj_bdd_node *nodes = compiler->bdd.nodes.at;
    size_t count = compiler->bdd.nodes.count;
    uint32_t *slots = compiler->slots = rj_array_new(count + 2, sizeof *slots);
    if (!slots)
        return false;
    slots[compiler->marks[analysis->node].function] = 1;
    for (size_t i = 0; i < analysis->subsystems.count; i++)
        slots[compiler->marks[analysis->subsystems.at[i].node].function] = 1;
    for (size_t i = count; i-- > RJ_FIRST_LEAF;) {
        if (slots[i]) {
            slots[nodes[i].high] = slots[nodes[i].low] = 1;
            slots[compiler->marks[compiler->variables.at[nodes[i].variable]].function] = 1;
        }
    }
    slots[RJ_BDD_FALSE] = 0;
    slots[RJ_BDD_TRUE] = 1;
    for (size_t i = RJ_FIRST_LEAF; i < count; i++) {
        if (!slots[i])
            continue;
        slots[i] = (uint32_t)(RJ_FIRST_LEAF + analysis->leaves.count + analysis->decisions.count);
        struct rj_decision decision = {slot_of(compiler, compiler->variables.at[nodes[i].variable]),
                                       slots[nodes[i].high], slots[nodes[i].low]};
        if (!RJ_PUSH(analysis->decisions, decision))
            return false;
    }
    analysis->slot = slot_of(compiler, analysis->node);
    for (size_t i = 0; i < analysis->subsystems.count; i++)
        analysis->subsystems.at[i].slot = slot_of(compiler, analysis->subsystems.at[i].node);
    return true;
}

static bool list_subsystems(rejuv_analysis *analysis)
{
    const rejuv_tree *tree = analysis->tree;
    if (is_leaf(tree, analysis->node))
        return RJ_PUSH(analysis->subsystems, (struct rj_subsystem){analysis->node, 0});
    bool done = true;
    for (size_t i = 0; i < tree->nodes.at[analysis->node].count && done; i++)
        done = RJ_PUSH(analysis->subsystems,
                       (struct rj_subsystem){rj_tree_input(tree, analysis->node, i), 0});
    return done;
}

/* The recursion holds for a spare gate over components that nothing else depends on. */
static rejuv_status check_spares(const rejuv_analysis *analysis, struct rj_culprit *culprit,
                                 rejuv_error **error)
{
    const rejuv_tree *tree = analysis->tree;
    for (size_t gate = 0; gate < tree->nodes.count; gate++) {
        *culprit = (struct rj_culprit){gate, RJ_NONE};
        if (tree->nodes.at[gate].kind > RJ_SSP ||
            (tree->nodes.at[gate].kind == RJ_COMPONENT &&
             rj_tree_lifetime(tree, gate)->law == &rj_constant))
            return RJ_FAIL(error, REJUV_ERROR_UNSUPPORTED, "\"%s\" can only be simulated",
                           rj_tree_name(tree, gate));
        for (size_t i = 0; tree->nodes.at[gate].kind == RJ_SSP && i < tree->nodes.at[gate].count;
             i++) {
            size_t input = rj_tree_input(tree, gate, i);
            const char *cause =
                tree->nodes.at[input].kind != RJ_COMPONENT ? "is a gate"
                : tree->ties[input].parent_count > 1       ? "is also used by another gate"
                : i > 0 && input == analysis->node         ? "is evaluated apart from its gate"
                                                           : NULL;
            if (!cause)
                continue;
            *culprit = (struct rj_culprit){gate, i};
            return RJ_FAIL(error, REJUV_ERROR_UNSUPPORTED,
                           "the %s \"%s\" %s, which is not supported", i ? "spare" : "primary",
                           rj_tree_name(tree, input), cause);
        }
    }
    return REJUV_OK;
}

static rejuv_status compile(struct compiler *compiler, struct rj_culprit *culprit)
{
    rejuv_analysis *analysis = compiler->analysis;
    if (!compiler->marks || !walk_tree(compiler))
        return REJUV_ERROR_MEMORY;
    find_modules(compiler);
    if (!order_variables(compiler) || !list_subsystems(analysis))
        return REJUV_ERROR_MEMORY;
    for (size_t i = 0; i < compiler->order.count; i++) {
        size_t node = culprit->node = compiler->order.at[i];
        compiler->marks[node].slot = (uint32_t)(RJ_FIRST_LEAF + analysis->leaves.count);
        if (is_leaf(compiler->tree, node) ? !RJ_PUSH(analysis->leaves, node)
                                          : !build_gate(compiler, node))
            return REJUV_ERROR_MEMORY;
        RJ_TRY(compiler->bdd.status);
    }
    return emit(compiler) ? REJUV_OK : REJUV_ERROR_MEMORY;
}

rejuv_status rj_analysis_compile(rejuv_analysis *analysis, struct rj_culprit *culprit,
                                 rejuv_error **error)
{
    RJ_TRY(check_spares(analysis, culprit, error));
    const rejuv_tree *tree = analysis->tree;
    struct compiler compiler = {.analysis = analysis, .tree = tree};
    compiler.marks = rj_array_new(tree->nodes.count, sizeof *compiler.marks);
    rejuv_status status = compile(&compiler, culprit);
    free(compiler.marks);
    free(compiler.order.at);
    free(compiler.variables.at);
    free(compiler.row.at);
    free(compiler.slots);
    rj_bdd_clear(&compiler.bdd);
    if (status == REJUV_ERROR_LIMIT)
        return RJ_FAIL(error, status,
                       "the decision diagram of \"%s\" is past the limit of %d nodes",
                       rj_tree_name(tree, culprit->node), REJUV_MAX_BDD_NODES);
    return status ? RJ_FAIL_MEMORY(error) : REJUV_OK;
}
