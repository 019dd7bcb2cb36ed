/* The types of gate. */
#include "tree/tree.h"

#include <rejuv/ssp.h>

#include <math.h>

static rejuv_status check_vote(double k, size_t count, rejuv_error **error)
{
    if (k >= 1 && k <= (double)count && k == floor(k))
        return REJUV_OK;
    return RJ_FAIL(error, REJUV_ERROR_ARGUMENT,
                   "k must be a whole number from 1 to the %zu inputs, not %g", count, k);
}

static rejuv_status check_ssp(double parameter, size_t count, rejuv_error **error)
{
    (void)parameter;
    if (count - 1 <= REJUV_MAX_SPARES)
        return REJUV_OK;
    return RJ_FAIL(error, REJUV_ERROR_LIMIT, "%zu spares are past the limit of %d", count - 1,
                   REJUV_MAX_SPARES);
}

static const struct rj_gate_type types[] = {
    {"or", RJ_OR, NULL, NULL},
    {"and", RJ_AND, NULL, NULL},
    {"vote", RJ_VOTE, "k", check_vote},
    {"ssp", RJ_SSP, NULL, check_ssp},
};

rejuv_status rj_gate_type_find(const char *name, const struct rj_gate_type **type,
                               rejuv_error **error)
{
    const char *names[RJ_LENGTH(types)];
    for (size_t i = 0; i < RJ_LENGTH(names); i++)
        names[i] = types[i].name;
    size_t found = rj_name_index(name, names, RJ_LENGTH(names));
    if (found == RJ_NONE)
        return RJ_FAIL_UNKNOWN(error, REJUV_ERROR_ARGUMENT, "gate type", name, names,
                               RJ_LENGTH(names));
    *type = &types[found];
    return REJUV_OK;
}

const struct rj_gate_type *rj_gate_type_of(enum rj_kind kind)
{
    const struct rj_gate_type *type = types;
    while (type->kind != kind)
        type++;
    return type;
}
