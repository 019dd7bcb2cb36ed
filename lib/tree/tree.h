/* A fault tree inside the library. A node's index is that of its name. */
#ifndef RJ_TREE_TREE_H
#define RJ_TREE_TREE_H

#include "base/names.h"
#include "spare/unit.h"

#include <rejuv/tree.h>

enum rj_kind {
    RJ_UNDEFINED, /* named as an input, but not added yet */
    RJ_COMPONENT,
    RJ_OR,
    RJ_AND,
    RJ_VOTE,
    RJ_SSP,
};

struct rj_node {
    enum rj_kind kind;
    size_t first;   /* of its inputs in tree->inputs; for a component, its index among those */
    size_t count;   /* of its inputs */
    size_t parents; /* how many gates it feeds */
    double parameter;
};

struct rj_level {
    size_t name; /* in tree->labels; RJ_NONE for the one law of a component without levels */
    rejuv_dist *law;
};

struct rj_covariate {
    size_t metric; /* in tree->labels */
    double coefficient, value;
};

struct rj_component {
    size_t node;
    size_t first_level, level_count; /* in tree->levels */
    size_t usage;                    /* at the start, counted from first_level */
    rejuv_dist *standby;
    RJ_ARRAY(struct rj_covariate) covariates;
};

struct rejuv_tree {
    rj_owners owners;
    struct rj_names names;
    struct rj_names labels; /* of levels and metrics */
    RJ_ARRAY(struct rj_node) nodes;
    RJ_ARRAY(size_t) inputs;
    RJ_ARRAY(struct rj_component) components;
    RJ_ARRAY(struct rj_level) levels;

    size_t top;            /* RJ_NONE until the tree is finished */
    struct rj_unit *fresh; /* from then on: each component, new at time 0 */
};

/* How a type of gate is spelled and checked. */
struct rj_gate_type {
    const char *name;
    enum rj_kind kind;
    const char *parameter; /* its key in a model file, or NULL */
    rejuv_status (*check)(double parameter, size_t count, rejuv_error **error); /* optional */
};

rejuv_status rj_gate_type_find(const char *name, const struct rj_gate_type **type,
                               rejuv_error **error);
const struct rj_gate_type *rj_gate_type_of(enum rj_kind kind);

rejuv_tree *rj_tree_keep(const rejuv_tree *tree);

static inline const char *rj_tree_name(const rejuv_tree *tree, size_t node)
{
    return tree->names.list.at[node];
}

static inline size_t rj_tree_input(const rejuv_tree *tree, size_t gate, size_t index)
{
    return tree->inputs.at[tree->nodes.at[gate].first + index];
}

/* Each fails with a suggestion if the name is unknown. */
rejuv_status rj_tree_find_node(const rejuv_tree *tree, const char *name, size_t *node,
                               rejuv_error **error);
rejuv_status rj_tree_find_component(const rejuv_tree *tree, const char *name, size_t *component,
                                    rejuv_error **error);

/* The position of a level among a component's, or RJ_NONE. */
size_t rj_tree_find_level(const rejuv_tree *tree, size_t component, const char *level);

/* The pace that gives a component's law the hazard ratio e^log_ratio; an error if out of range. */
rejuv_status rj_tree_pace(const rejuv_tree *tree, size_t component, double log_ratio, double *pace,
                          rejuv_error **error);

/* A name that a sample can carry as a key. */
rejuv_status rj_check_metric(const char *metric, rejuv_error **error);

rejuv_status rj_tree_check_finished(const rejuv_tree *tree, rejuv_error **error);

/* Where in a tree an error lies, so that a reader can give its line. RJ_NONE for what is unknown.
 */
struct rj_culprit {
    size_t node, input;
};

/* rejuv_tree_finish(), with a culprit. */
rejuv_status rj_tree_finish(rejuv_tree *tree, const char *top, struct rj_culprit *culprit,
                            rejuv_error **error);

/* Passes on a status, with the culprit's gate named in front of the message. */
rejuv_status rj_tree_blame(const rejuv_tree *tree, const struct rj_culprit *culprit,
                           rejuv_status status, rejuv_error **error);

struct rj_frame {
    size_t node, next_input;
};

/* A depth-first walk that keeps its stack on the heap. Zero it, then set `tree`. */
struct rj_walk {
    const rejuv_tree *tree;
    RJ_ARRAY(struct rj_frame) stack;
    size_t node; /* of the latest step */
    bool leaving;
};

/* Goes below `node`: the next steps are its inputs, and then leaving it. False without memory. */
bool rj_walk_enter(struct rj_walk *walk, size_t node);

/* Steps to the next input, which the caller may enter, or out of a node. False at the end. */
bool rj_walk_step(struct rj_walk *walk);

/* Sets below[node] for `root` and everything under it that is not set yet. False without memory. */
bool rj_tree_mark_below(const rejuv_tree *tree, size_t root, bool *below);

#endif
