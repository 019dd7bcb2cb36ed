#include "tree/tree.h"

#include <stdlib.h>

bool rj_walk_enter(struct rj_walk *walk, size_t node)
{
    return RJ_PUSH(walk->stack, (struct rj_frame){node, 0});
}

bool rj_walk_step(struct rj_walk *walk)
{
    if (walk->stack.count == 0)
        return false;
    struct rj_frame *frame = &walk->stack.at[walk->stack.count - 1];
    walk->leaving = frame->next_input == walk->tree->nodes.at[frame->node].count;
    walk->node =
        walk->leaving ? frame->node : rj_tree_input(walk->tree, frame->node, frame->next_input++);
    walk->stack.count -= walk->leaving;
    return true;
}

bool rj_tree_mark_below(const rejuv_tree *tree, size_t root, bool *below)
{
    struct rj_walk walk = {.tree = tree};
    bool done = rj_walk_enter(&walk, root);
    below[root] = true;
    while (done && rj_walk_step(&walk)) {
        if (!below[walk.node])
            done = rj_walk_enter(&walk, walk.node);
        below[walk.node] = true;
    }
    free(walk.stack.at);
    return done;
}
