/*
 * A spare that is handed the work at s, at the age v, turns the G after it into
 *
 *     P(it failed waiting) G(s) + integral from s of its density at (v + u - s) times G(u) du.
 *
 * Over most elements the density is smooth, and the element's own rule gives the integral (Nystrom
 * 1930). Over the one that holds s, or next to a singular density, each row has an inner rule, and
 * G is interpolated to its nodes. That rule is laid in the variable of the element's polynomials,
 * so it is crowded wherever they are. A wide element takes such rules for all runs near their peak.
 *
 * A spare that is nearly new has a singular density where its run starts. The rule then integrates
 * G less its value there, which is milder by one power, and that value takes the whole chance of
 * failing in closed form.
 */
#include "spare/block.h"

#include "base/logs.h"
#include "spare/inner.h"
#include "spare/mesh.h"

#include <float.h>
#include <string.h>

#define NO_DIGIT 0.1 /* a larger error tells nothing about the nodes that are missing */

enum {
    BUNDLE_NODES = RJ_MOST_NODES * RJ_BUNDLE
};

static const double zeros[RJ_BUNDLE];

/* Sets the errors of a bundle's rows, given what each has beside the sum of its terms. */
static void set_errors(const struct rj_scheme *scheme, const struct rj_inner *inner,
                       const struct rj_verdict *verdict, const double *besides, size_t first,
                       const struct rj_rule_matrix *matrix)
{
    double square = inner->square;
    double least = square * scheme->tuning->margins.least;
    double *restrict errors = matrix->errors + first;
    for (size_t i = 0; i < RJ_BUNDLE; i++) {
        /* A series that has hardly begun to fall earns no more credit than it has shown. */
        double credit = rj_max(verdict->falls[i] * rj_max(verdict->falls[i], square), least);
        errors[i] = credit * verdict->heights[i] / (verdict->sums[i] + rj_max(besides[i], DBL_MIN));
    }
    for (size_t i = 0; i < RJ_BUNDLE && matrix->singular; i++)
        matrix->singular[first + i] = inner->singular * verdict->heights[i];
}

/* The largest of those errors where G is 1. */
static double worst_error(const struct rj_verdict *verdict, const double *besides, size_t first,
                          const struct rj_rule_matrix *matrix)
{
    double worst = 0;
    for (size_t i = 0, row = first; i < RJ_BUNDLE; i++, row++)
        worst = rj_max(worst, matrix->errors[row] * (verdict->sums[i] + rj_max(besides[i], 0)) +
                                  (matrix->singular ? matrix->singular[row] : 0));
    return worst;
}

static void fill_empty(size_t first, const struct rj_rule_matrix *matrix)
{
    memset(matrix->entries + first * matrix->columns, 0, matrix->columns * sizeof zeros);
    memset(matrix->errors + first, 0, sizeof zeros);
    if (matrix->singular)
        memset(matrix->singular + first, 0, sizeof zeros);
}

static void fill_plain(const struct rj_scheme *scheme, const struct rj_crossing *crossing,
                       const struct rj_inner *inner, size_t first,
                       const struct rj_rule_matrix *matrix, struct rj_verdict *verdict)
{
    const struct rj_spectral_kernels *kernels = scheme->kernels->spectral;
    const struct rj_gauss *rule = crossing->target->rule;
    struct rj_bundle bundle = {rule, crossing->origins + first, crossing->length};
    double *terms = matrix->entries + first * matrix->columns;
    _Alignas(64) double ages[BUNDLE_NODES];
    kernels->place(&bundle, ages, terms);
    rj_weigh_by_density(scheme, crossing->runs->unit, crossing->law, matrix->columns * RJ_BUNDLE,
                        ages, terms);
    kernels->judge(rule, NULL, terms, verdict);
    set_errors(scheme, inner, verdict, zeros, first, matrix);
}

/* Returns the worst error, unless any is allowed. */
static double fill_inner(const struct rj_scheme *scheme, const struct rj_crossing *crossing,
                         const struct rj_inner *inner, const struct rj_gauss *rule, size_t first,
                         const struct rj_rule_matrix *matrix)
{
    const struct rj_spectral_kernels *kernels = scheme->kernels->spectral;
    const struct rj_gauss *outer = crossing->target->rule;
    struct rj_bundle bundle = {rule, crossing->origins + first, crossing->length};
    double *entries = matrix->entries + first * matrix->columns;
    _Alignas(64) double points[BUNDLE_NODES];
    _Alignas(64) double ages[BUNDLE_NODES];
    _Alignas(64) double terms[BUNDLE_NODES];
    struct rj_verdict verdict;
    kernels->place_mapped(&bundle, &outer->map, inner->starts, inner->ends, points, ages, terms);
    rj_weigh_by_density(scheme, crossing->runs->unit, crossing->law, rule->count * RJ_BUNDLE, ages,
                        terms);
    kernels->judge(rule, inner->subtracts ? rule->shares : NULL, terms, &verdict);
    kernels->anterpolate(outer, scheme->lagrange[outer->level], rule->count, points, terms,
                         entries);
    scheme->task->work += 2 * rule->count * RJ_BUNDLE * outer->count;

    /* The first node of a later element stands for its start. */
    const double *skipped = crossing->own ? crossing->runs->skipped + first : zeros;
    double starts[RJ_BUNDLE];
    for (size_t i = 0, row = first; i < RJ_BUNDLE; i++, row++) {
        starts[i] = inner->subtracts ? crossing->wholes[row] - verdict.sums[i] : skipped[i];
        entries[(crossing->own ? row : 0) * RJ_BUNDLE + i] += starts[i];
    }
    set_errors(scheme, inner, &verdict, starts, first, matrix);

    /* Across a peak the coefficients are its own. A power costs less than the terms next to it. */
    if (matrix->singular && crossing->target->wide && crossing->law->onset.kind != RJ_ONSET_FLAT)
        for (size_t i = 0, row = first; i < RJ_BUNDLE; i++, row++)
            matrix->singular[row] =
                rj_min(matrix->singular[row],
                       scheme->tuning->clipped.edge * (terms[i] + terms[RJ_BUNDLE + i]));
    return isinf(crossing->allowed) ? 0 : worst_error(&verdict, starts, first, matrix);
}

static void find_wholes(const struct rj_scheme *scheme, struct rj_crossing *crossing)
{
    const struct rj_unit *unit = crossing->runs->unit;
    double ages[RJ_MOST_NODES];
    for (size_t i = 0; i < crossing->rows; i++)
        ages[i] = rj_max(crossing->origins[i] + crossing->length, 0);
    rj_runs_failed(scheme, unit, crossing->law, crossing->rows, ages, crossing->wholes);
    if (crossing->own)
        return;
    double before[RJ_MOST_NODES];
    rj_runs_failed(scheme, unit, crossing->law, crossing->rows, crossing->origins, before);
    for (size_t i = 0; i < crossing->rows; i++)
        crossing->wholes[i] -= before[i];
}

static bool prepare_lagrange(struct rj_scheme *scheme, const struct rj_gauss *rule)
{
    if (!scheme->lagrange[rule->level]) {
        double *scales = rj_scheme_take(scheme, rule->count, sizeof *scales);
        if (scales)
            rj_gauss_lagrange(rule, scales);
        scheme->lagrange[rule->level] = scales;
    }
    return scheme->lagrange[rule->level] != NULL;
}

/*
 * In a long gate, a rule that falls short of a spare's share of the tolerance is made finer at
 * once. That saves a further pass over all spares.
 */
static rejuv_status fill_bundle(struct rj_scheme *scheme, const struct rj_crossing *crossing,
                                const struct rj_inner *inner, size_t first, struct rj_block *block)
{
    const struct rj_rule_matrix *matrix = &block->matrix;
    struct rj_element *target = crossing->target;
    double allowed = crossing->allowed;
    if (inner->nodes == 0) {
        fill_empty(first, matrix);
        return REJUV_OK;
    }
    if (inner->plain) {
        struct rj_verdict verdict;
        fill_plain(scheme, crossing, inner, first, matrix, &verdict);
        if (!target->wide || worst_error(&verdict, zeros, first, matrix) <= allowed)
            return REJUV_OK;
    }
    if (!prepare_lagrange(scheme, target->rule))
        return REJUV_ERROR_MEMORY;
    for (double guess = target->fineness * inner->nodes;;) {
        const struct rj_gauss *rule =
            rj_mesh_rule(scheme, guess * (1 + target->shortfall), inner->crowding);
        if (!rule)
            return REJUV_ERROR_MEMORY;
        double error = fill_inner(scheme, crossing, inner, rule, first, matrix);
        block->full |= rule->count == RJ_MOST_NODES;
        if (!(error > allowed) || rule->count == RJ_MOST_NODES)
            return REJUV_OK;
        double nodes = (double)rule->count;
        double growth = log(allowed) / log(rj_min(error, NO_DIGIT));
        target->shortfall = rj_max(growth * nodes, nodes + 1) / guess - 1;
    }
}

static void enter(const struct rj_scheme *scheme, const struct rj_runs *runs,
                  const struct rj_element *source, struct rj_element *target,
                  struct rj_crossing *crossing)
{
    const struct rj_phase *phase = rj_phase_within(scheme, runs->unit, target);
    crossing->runs = runs;
    crossing->law = phase->law;
    crossing->target = target;
    crossing->own = source == target;
    crossing->rows = source->rule->count;
    crossing->length = phase->pace * target->width;
    if (crossing->own)
        for (size_t i = 0; i < crossing->rows; i++)
            crossing->origins[i] = runs->ages[i] - crossing->length * source->rule->shares[i];
    else
        rj_runs_age(scheme, runs, source, phase, target->from, crossing->origins);
}

static rejuv_status open_matrix(const struct rj_scheme *scheme, const struct rj_crossing *crossing,
                                bool singular, struct rj_rule_matrix *matrix)
{
    size_t rows = crossing->rows;
    size_t columns = crossing->target->rule->count;
    double *entries = rj_scheme_take(scheme, rows * (columns + 1 + singular), sizeof *entries);
    if (!entries)
        return REJUV_ERROR_MEMORY;
    double *errors = entries + rows * columns;
    *matrix = (struct rj_rule_matrix){
        rows, columns, entries, errors, singular ? errors + rows : NULL, crossing->own};
    scheme->task->work += RJ_WORK_OF_ROW * rows;
    return REJUV_OK;
}

rejuv_status rj_block_build(struct rj_scheme *scheme, const struct rj_runs *runs, double mass,
                            const struct rj_element *source, struct rj_element *target,
                            struct rj_block *block)
{
    struct rj_crossing crossing;
    struct rj_inner inner;
    enter(scheme, runs, source, target, &crossing);
    rj_inner_aim(scheme, mass, &crossing);
    double exponent = rj_inner_exponent(scheme, &crossing, 0);
    rj_inner_choose(scheme, &crossing, exponent, &inner);
    RJ_TRY(open_matrix(scheme, &crossing, exponent < INFINITY, &block->matrix));
    block->inner = crossing.own || inner.subtracts || target->wide;
    block->full = false;
    block->clipped = 2 * crossing.lives.beyond;
    if (inner.subtracts)
        find_wholes(scheme, &crossing);
    for (size_t first = 0; first < crossing.rows; first += RJ_BUNDLE) {
        /* A warm spare is the older, the later it takes over. */
        if (crossing.own && exponent < rj_inner_exponent(scheme, &crossing, first)) {
            exponent = INFINITY;
            rj_inner_choose(scheme, &crossing, exponent, &inner);
        }
        rj_inner_lay(scheme, &crossing, first, &inner);
        RJ_TRY(fill_bundle(scheme, &crossing, &inner, first, block));
    }
    return REJUV_OK;
}
