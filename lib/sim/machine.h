/* Part of a tree with all that bears on it, laid out for stepping from failure to failure. */
#ifndef RJ_SIM_MACHINE_H
#define RJ_SIM_MACHINE_H

#include "tree/tree.h"

#define RJ_NO_PIECE UINT32_MAX

/* A node of a machine. Every piece comes after its inputs, and the last is the top. */
struct rj_piece {
    enum rj_kind kind;
    bool exclusive, restrained;
    bool constant;
    uint32_t quorum;
    uint32_t input_count, parent_count;
    uint32_t *inputs, *parents;
    uint32_t head, next_member; /* the pieces that wake with a head are a list from it */
    uint32_t source;            /* of a component or a pdep: its position in machine->sources */
    size_t unit;                /* of a component: its index in the tree */
    double chance;              /* of a pdep or a constant event */
};

struct rj_machine {
    uint32_t count, link_count;
    struct rj_piece *pieces;
    uint32_t *links;

    /* The pieces that chance acts on: the components, then the pdeps. */
    uint32_t component_count, source_count;
    uint32_t *sources;

    /* The pieces that fail others, or fail late: constant events, then dependencies. */
    uint32_t constant_count, agent_count;
    uint32_t *agents;
    bool has_restrictions;
};

/* Memory the size of a tree, so that each machine made of it takes time for its own size only. */
struct rj_machine_shop {
    const rejuv_tree *tree;
    bool *marked;
    uint32_t *pieces;  /* of the nodes in `list` */
    rj_node_list list; /* the nodes of the latest machine */
};

/* False without memory. The caller closes the shop either way. */
bool rj_machine_shop_open(struct rj_machine_shop *shop, const rejuv_tree *tree);
void rj_machine_shop_close(struct rj_machine_shop *shop);

/* The piece of a node in the latest machine, or RJ_NO_PIECE. */
uint32_t rj_machine_shop_piece(const struct rj_machine_shop *shop, size_t node);

/* A machine whose top fails when `quorum` of the `roots` have. NULL without memory. */
struct rj_machine *rj_machine_new(struct rj_machine_shop *shop, size_t quorum, size_t count,
                                  const size_t *roots);
void rj_machine_free(struct rj_machine *machine);

#endif
