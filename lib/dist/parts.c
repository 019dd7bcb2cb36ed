#include "dist/parts.h"

#include "base/array.h"
#include "base/logs.h"

#include <stdlib.h>

/* Of log H in log age. */
#define LEAST_SLOPE 1e-6

void rj_log_accumulate(const struct rj_kernels *kernels, size_t count, const double *terms,
                       double *sums)
{
    double added[RJ_BATCH];
    kernels->log_add(count, terms, sums, added);
    for (size_t i = 0; i < count; i++)
        if (terms[i] < INFINITY && sums[i] < INFINITY)
            sums[i] = added[i];
        else
            sums[i] = isunordered(terms[i], sums[i]) ? NAN : INFINITY;
}

/* NOLINTNEXTLINE(misc-no-recursion): less deep than REJUV_MAX_PARTS */
size_t rj_dist_simple_parts(const rejuv_dist *dist, const rejuv_dist **simple)
{
    size_t count = 0;
    for (size_t k = 0; k < dist->part_count; k++)
        if (dist->parts[k]->part_count)
            count += rj_dist_simple_parts(dist->parts[k], simple + count);
        else
            simple[count++] = dist->parts[k];
    return count;
}

static rejuv_status check_parts(const struct rj_law *law, size_t count, rejuv_dist *const *parts,
                                rejuv_error **error)
{
    if (count < 2 || count > REJUV_MAX_PARTS)
        return RJ_FAIL(error, count < 2 ? REJUV_ERROR_ARGUMENT : REJUV_ERROR_LIMIT,
                       "a %s law has from 2 to %d parts, not %zu", law->name, REJUV_MAX_PARTS,
                       count);
    size_t total = 0;
    for (size_t k = 0; k < count; k++) {
        const rejuv_dist *simple[REJUV_MAX_PARTS];
        if (!parts[k])
            return RJ_FAIL(error, REJUV_ERROR_ARGUMENT, "parts[%zu] is NULL", k);
        total += parts[k]->part_count ? rj_dist_simple_parts(parts[k], simple) : 1;
    }
    if (total > REJUV_MAX_PARTS)
        return RJ_FAIL(error, REJUV_ERROR_LIMIT,
                       "with the parts of its parts the law has %zu, past the limit of %d", total,
                       REJUV_MAX_PARTS);
    return REJUV_OK;
}

/* The onset of two laws together: the lower power, and the rougher kind. */
static struct rj_onset join_onsets(struct rj_onset a, struct rj_onset b)
{
    if (a.kind == RJ_ONSET_UNKNOWN || b.kind == RJ_ONSET_UNKNOWN)
        return (struct rj_onset){RJ_ONSET_UNKNOWN, 0, 0};
    return (struct rj_onset){a.kind > b.kind ? a.kind : b.kind, rj_min(a.exponent, b.exponent), 0};
}

rejuv_status rj_dist_new_compound(const struct rj_law *law, size_t count, const double *shares,
                                  rejuv_dist *const *parts, rejuv_dist **dist, rejuv_error **error)
{
    RJ_TRY(check_parts(law, count, parts, error));
    rejuv_dist **kept = rj_array_new(count, sizeof(rejuv_dist *));
    if (!kept)
        return RJ_FAIL_MEMORY(error);
    rejuv_status status = rj_dist_new(law, shares ? count : 0, shares, dist, error);
    if (status) {
        free(kept);
        return status;
    }
    rejuv_dist *made = *dist;
    made->parts = kept;
    made->part_count = count;
    made->steepness = 0;
    made->onset = parts[0]->onset;
    for (size_t k = 0; k < count; k++) {
        kept[k] = rj_dist_keep(parts[k]);
        made->calls_back |= parts[k]->calls_back;
        made->steepness = rj_max(made->steepness, parts[k]->steepness);
        made->onset = join_onsets(made->onset, parts[k]->onset);
    }
    return REJUV_OK;
}

double rj_parts_pace_to(const rejuv_dist *dist, const rejuv_dist *other)
{
    if (dist->part_count != other->part_count)
        return NAN;
    for (size_t k = 0; k < dist->parameter_count; k++)
        if (dist->parameters[k] != other->parameters[k])
            return NAN;
    double pace = rj_dist_pace_to(dist->parts[0], other->parts[0]);
    for (size_t k = 1; k < dist->part_count; k++)
        if (!rj_ratios_agree(pace, rj_dist_pace_to(dist->parts[k], other->parts[k])))
            return NAN;
    return pace;
}

bool rj_dist_is_level(const rejuv_dist *dist, double age)
{
    if (!dist->part_count || !(age > 0 && isfinite(age)))
        return false;
    double log_hazard;
    dist->law->log_hazard(dist, 1, &age, &log_hazard);
    return age * exp(log_hazard - rj_dist_log_cumulative_hazard(dist, age)) < LEAST_SLOPE;
}

double rj_exact_age_under(struct rj_exact_age exact, const rejuv_dist *law)
{
    return exact.law ? rj_dist_pace_to(law, exact.law) * exact.age : NAN;
}

const rejuv_dist *rejuv_dist_part(const rejuv_dist *dist, size_t index)
{
    return dist && index < dist->part_count ? dist->parts[index] : NULL;
}
