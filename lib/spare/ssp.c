/* The public face of one gate. */
#include "spare/ssp.h"

#include "quad/half_line.h"

#include <stdlib.h>

/* Equal laws that share a handle are seen to be equal at once, each time that the gate is asked. */
static const rejuv_dist *keep_equal(const rejuv_dist *law, const rejuv_dist *kept)
{
    return rj_dist_keep(rj_dist_equal(law, kept) ? kept : law);
}

rejuv_status rejuv_ssp_new(size_t count, rejuv_dist *const *lifetimes, rejuv_dist *const *standbys,
                           rejuv_ssp **ssp, rejuv_error **error)
{
    RJ_REQUIRE(lifetimes);
    RJ_REQUIRE(ssp);
    if (count == 0)
        return RJ_FAIL(error, REJUV_ERROR_ARGUMENT, "count is 0, but a gate needs a primary");
    if (count - 1 > REJUV_MAX_SPARES)
        return RJ_FAIL(error, REJUV_ERROR_LIMIT, "%zu spares are past the limit of %d", count - 1,
                       REJUV_MAX_SPARES);
    for (size_t i = 0; i < count; i++)
        if (!lifetimes[i])
            return RJ_FAIL(error, REJUV_ERROR_ARGUMENT, "lifetimes[%zu] is NULL", i);

    rejuv_ssp *made = malloc(sizeof *made + count * sizeof *made->units);
    const struct rj_unit **order = calloc(count, sizeof(const struct rj_unit *));
    if (!made || !order) {
        free(made);
        free(order);
        return RJ_FAIL_MEMORY(error);
    }
    made->count = count;
    made->order = order;
    for (size_t i = 0; i < count; i++) {
        const struct rj_unit *before = i > 0 ? &made->units[i - 1] : NULL;
        const rejuv_dist *law = keep_equal(lifetimes[i], before ? before->first.law : NULL);
        const rejuv_dist *standby = NULL;
        if (before && standbys)
            standby =
                keep_equal(standbys[i], rj_dist_equal(standbys[i], law) ? law : before->standby);
        made->units[i] = rj_unit_fresh(law, 1, standby);
        order[i] = &made->units[i];
    }
    *ssp = made;
    return REJUV_OK;
}

void rejuv_ssp_free(rejuv_ssp *ssp)
{
    if (!ssp)
        return;
    for (size_t i = 0; i < ssp->count; i++) {
        rejuv_dist_free((rejuv_dist *)ssp->units[i].first.law);
        rejuv_dist_free((rejuv_dist *)ssp->units[i].standby);
    }
    free(ssp->order);
    free(ssp);
}

struct query {
    struct rj_workspace *workspace;
    struct rj_chain chain;
    double tolerance;
};

static rejuv_status survival_at(void *context, double time, struct rj_estimate *survival,
                                rejuv_error **error)
{
    const struct query *query = context;
    return rj_chain_evaluate(query->workspace, &query->chain, RJ_SURVIVAL, time,
                             query->tolerance / 4, survival, error);
}

/* A quantity at `*time`, or the mean if there is no time. */
static rejuv_status answer(const rejuv_ssp *ssp, const rejuv_options *options,
                           enum rj_quantity quantity, const double *time, double *value,
                           double *absolute_error, rejuv_error **error)
{
    static const char *const names[] = {"the unreliability", "the reliability", "the density"};
    options = rj_options(options);
    struct query query = {rj_workspace_new(options), {ssp->count, ssp->order}, options->tolerance};
    if (!query.workspace)
        return RJ_FAIL_MEMORY(error);
    struct rj_estimate result;
    rejuv_status status;
    if (time) {
        status = rj_chain_evaluate(query.workspace, &query.chain, quantity, *time, query.tolerance,
                                   &result, error);
    } else {
        struct rj_survival_curve curve = {survival_at, &query, rj_unit_typical_life(ssp->units)};
        status = rj_mean_lifetime(&curve, options, &result, error);
    }
    if (!status) {
        rj_estimate_give(result, value, absolute_error);
        status =
            rj_workspace_check(query.workspace, result, time ? names[quantity] : "the MTTF", error);
    }
    rj_workspace_free(query.workspace);
    return status;
}

rejuv_status rejuv_ssp_unreliability(const rejuv_ssp *ssp, const rejuv_options *options,
                                     double time, double *value, double *absolute_error,
                                     rejuv_error **error)
{
    RJ_REQUIRE(ssp);
    RJ_REQUIRE(value);
    RJ_TRY(rj_check_not_negative(time, "time", error));
    return answer(ssp, options, RJ_UNRELIABILITY, &time, value, absolute_error, error);
}

rejuv_status rejuv_ssp_reliability(const rejuv_ssp *ssp, const rejuv_options *options, double time,
                                   double *value, double *absolute_error, rejuv_error **error)
{
    RJ_REQUIRE(ssp);
    RJ_REQUIRE(value);
    RJ_TRY(rj_check_not_negative(time, "time", error));
    return answer(ssp, options, RJ_SURVIVAL, &time, value, absolute_error, error);
}

rejuv_status rejuv_ssp_density(const rejuv_ssp *ssp, const rejuv_options *options, double time,
                               double *value, double *absolute_error, rejuv_error **error)
{
    RJ_REQUIRE(ssp);
    RJ_REQUIRE(value);
    RJ_TRY(rj_check_positive(time, "time", error));
    return answer(ssp, options, RJ_DENSITY, &time, value, absolute_error, error);
}

rejuv_status rejuv_ssp_mttf(const rejuv_ssp *ssp, const rejuv_options *options, double *value,
                            double *absolute_error, rejuv_error **error)
{
    RJ_REQUIRE(ssp);
    RJ_REQUIRE(value);
    return answer(ssp, options, RJ_SURVIVAL, NULL, value, absolute_error, error);
}
