#ifndef RJ_SPARE_SSP_H
#define RJ_SPARE_SSP_H

#include "spare/chain.h"

#include <rejuv/ssp.h>

/* Owns the laws of its units. */
struct rejuv_ssp {
    size_t count;
    const struct rj_unit **order; /* the units, as a chain takes them */
    struct rj_unit units[];
};

#endif
