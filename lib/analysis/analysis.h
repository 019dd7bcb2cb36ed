/* A tree compiled for evaluation: leaves to compute, and decisions that combine them. */
#ifndef RJ_ANALYSIS_ANALYSIS_H
#define RJ_ANALYSIS_ANALYSIS_H

#include "spare/chain.h"
#include "tree/tree.h"

#include <rejuv/analysis.h>

/*
 * Evaluation fills slots with chances: slot 0 stands for "never failed" and 1 for "failed", the
 * leaves follow, then the decisions. A decision refers only to slots before its own.
 */
enum {
    RJ_FIRST_LEAF = 2
};

struct rj_decision {
    uint32_t condition, high, low;
};

/* An input of the analysed gate, which scope "weakest" renews alone; else the node itself. */
struct rj_subsystem {
    size_t node, slot;
};

struct rejuv_analysis {
    rejuv_tree *tree;
    size_t node, slot;
    char method[64];
    RJ_ARRAY(size_t) leaves; /* components and spare gates */
    RJ_ARRAY(struct rj_decision) decisions;
    RJ_ARRAY(struct rj_subsystem) subsystems;
};

/* rejuv_analysis_new(), with a culprit. */
rejuv_status rj_analysis_new(const rejuv_tree *tree, size_t node, struct rj_culprit *culprit,
                             rejuv_analysis **analysis, rejuv_error **error);

/* Fills an analysis whose tree and node are set. */
rejuv_status rj_analysis_compile(rejuv_analysis *analysis, struct rj_culprit *culprit,
                                 rejuv_error **error);

/* What one thread needs to evaluate an analysis again and again. */
struct rj_evaluator {
    const rejuv_analysis *analysis;
    const rejuv_options *options;
    const struct rj_unit *units; /* each component's state; those of one gate were seen together */
    struct rj_workspace *workspace;
    struct rj_estimate *slots; /* of the latest evaluation */
};

/* The arguments must outlive the evaluator. On success, the caller closes it. */
rejuv_status rj_evaluator_open(struct rj_evaluator *evaluator, const rejuv_analysis *analysis,
                               const rejuv_options *options, const struct rj_unit *units,
                               rejuv_error **error);
void rj_evaluator_close(struct rj_evaluator *evaluator);

/* The unreliability or the survival. As with rj_chain_evaluate(), a missed tolerance is no failure.
 */
rejuv_status rj_evaluate(struct rj_evaluator *evaluator, enum rj_quantity quantity, double time,
                         double tolerance, struct rj_estimate *result, rejuv_error **error);

/* A time, counted from when the units were seen, from which searches along the curve can start. */
double rj_evaluator_typical_time(const struct rj_evaluator *evaluator);

/* Sets active[component] for each that is alive and not waiting as a spare, given the failures. */
void rj_analysis_mark_active(const rejuv_analysis *analysis, const struct rj_unit *units,
                             bool *active);

#endif
