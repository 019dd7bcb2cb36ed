/* The count of owners of an immutable handle. It changes behind const pointers, atomically. */
#ifndef RJ_BASE_SHARED_H
#define RJ_BASE_SHARED_H

#include <stdatomic.h>
#include <stdbool.h>

typedef atomic_size_t rj_owners;

static inline void rj_owners_add(const rj_owners *owners)
{
    atomic_fetch_add_explicit((rj_owners *)owners, 1, memory_order_relaxed);
}

/* True for the last owner, who frees the handle. */
static inline bool rj_owners_drop(rj_owners *owners)
{
    return atomic_fetch_sub_explicit(owners, 1, memory_order_acq_rel) == 1;
}

#endif
