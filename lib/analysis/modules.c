/*
 * Finds the modules of a graph, the gates whose descendants feed nothing outside them, from the
 * times at which a depth-first walk meets each vertex (Dutuit and Rauzy, IEEE Trans. Rel. 45,
 * 1996).
 */
#include "analysis/graph.h"

#include <stdlib.h>

/* The times between which a walk meets an input of a gate, or anything under it. */
struct reach {
    uint32_t from, to;
    uint32_t vertex;
};

static struct reach reach_of(const struct rj_graph *graph, uint32_t index)
{
    const struct rj_vertex *vertex = &graph->vertices.at[index];
    return (struct reach){vertex->entered < vertex->earliest ? vertex->entered : vertex->earliest,
                          vertex->last_met > vertex->latest ? vertex->last_met : vertex->latest,
                          index};
}

static void find_modules(struct rj_graph *graph)
{
    for (size_t i = 0; i < graph->order.count; i++) {
        struct rj_vertex *vertex = &graph->vertices.at[graph->order.at[i]];
        vertex->earliest = UINT32_MAX;
        vertex->latest = 0;
        for (size_t j = 0; j < vertex->count; j++) {
            struct reach input = reach_of(graph, graph->edges.at[vertex->first + j]);
            vertex->earliest = input.from < vertex->earliest ? input.from : vertex->earliest;
            vertex->latest = input.to > vertex->latest ? input.to : vertex->latest;
        }
        vertex->is_module = vertex->earliest > vertex->entered && vertex->latest < vertex->left;
    }
}

bool rj_graph_survey(struct rj_graph *graph)
{
    struct rj_frame *stack = rj_array_new(graph->vertices.count, sizeof *stack);
    if (!stack || !RJ_RESERVE(graph->order, graph->vertices.count)) {
        free(stack);
        return false;
    }
    for (size_t i = 0; i < graph->vertices.count; i++)
        graph->vertices.at[i].entered = graph->vertices.at[i].left = 0;
    uint32_t clock = graph->vertices.at[graph->root].entered = 1;
    graph->order.count = 0;
    graph->cyclic = false;
    stack[0].node = graph->root;
    for (size_t depth = 1; depth > 0;) {
        struct rj_frame *frame = &stack[depth - 1];
        struct rj_vertex *vertex = &graph->vertices.at[frame->node];
        if (frame->next_input == vertex->count) {
            vertex->left = vertex->last_met = ++clock;
            graph->order.at[graph->order.count++] = (uint32_t)frame->node;
            depth--;
            continue;
        }
        uint32_t next = graph->edges.at[vertex->first + frame->next_input++];
        struct rj_vertex *input = &graph->vertices.at[next];
        input->last_met = ++clock;
        graph->cyclic |= input->entered && !input->left;
        if (!input->entered) {
            input->entered = clock;
            stack[depth++] = (struct rj_frame){next, 0};
        }
    }
    free(stack);
    find_modules(graph);
    return true;
}

static int compare_reaches(const void *left, const void *right)
{
    const struct reach *a = left;
    const struct reach *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

/* Puts a run of inputs back on a gate, under a new gate of its kind if `apart`. */
static bool put_back(struct rj_graph *graph, uint32_t gate, const struct rj_vertex *whole,
                     const struct reach *inputs, uint32_t count, bool apart)
{
    apart &= count > 1 && count < whole->count;
    if (apart) {
        struct rj_vertex group = {RJ_STATIC, whole->node, (uint32_t)graph->edges.count, count,
                                  .quorum = whole->quorum == 1 ? 1 : count};
        if (!RJ_RESERVE(graph->edges, graph->edges.count + count) ||
            !RJ_PUSH(graph->vertices, group))
            return false;
        for (uint32_t i = 0; i < count; i++)
            graph->edges.at[graph->edges.count++] = inputs[i].vertex;
    }
    struct rj_vertex *vertex = &graph->vertices.at[gate];
    for (uint32_t i = 0; i < (apart ? 1 : count); i++)
        graph->edges.at[vertex->first + vertex->count++] =
            apart ? (uint32_t)graph->vertices.count - 1 : inputs[i].vertex;
    vertex->quorum = whole->quorum == 1 ? 1 : vertex->count;
    return true;
}

/* Modules that only this gate has form one group. The other inputs group where they overlap. */
static bool regroup_gate(struct rj_graph *graph, uint32_t gate, struct reach *inputs)
{
    const struct rj_vertex whole = graph->vertices.at[gate];
    uint32_t own = 0;
    uint32_t rest = whole.count;
    for (uint32_t i = 0; i < whole.count; i++) {
        uint32_t index = rj_graph_input(graph, gate, i);
        const struct rj_vertex *input = &graph->vertices.at[index];
        inputs[input->is_module && input->last_met == input->left ? own++ : --rest] =
            reach_of(graph, index);
    }
    if (own == whole.count)
        return true;
    qsort(inputs + own, whole.count - own, sizeof *inputs, compare_reaches);
    graph->vertices.at[gate].count = 0;
    bool done = put_back(graph, gate, &whole, inputs, own, true);
    for (uint32_t first = own, end; first < whole.count && done; first = end) {
        uint32_t to = inputs[first].to;
        for (end = first + 1; end < whole.count && inputs[end].from <= to; end++)
            to = inputs[end].to > to ? inputs[end].to : to;
        done = put_back(graph, gate, &whole, inputs + first, end - first,
                        inputs[first].from > whole.entered && to < whole.left);
    }
    return done;
}

bool rj_graph_regroup(struct rj_graph *graph)
{
    RJ_ARRAY(struct reach) inputs = {0};
    bool done = true;
    for (size_t i = 0; i < graph->order.count && done; i++) {
        const struct rj_vertex *gate = &graph->vertices.at[graph->order.at[i]];
        if (gate->role == RJ_STATIC && gate->count > 2 &&
            (gate->quorum == 1 || gate->quorum == gate->count))
            done = RJ_RESERVE(inputs, gate->count) &&
                   regroup_gate(graph, graph->order.at[i], inputs.at);
    }
    free(inputs.at);
    return done && rj_graph_survey(graph);
}
