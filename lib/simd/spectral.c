#include "simd/spectral.h"

#include "simd/vector.h"

#include <float.h>

#define INLINE __attribute__((always_inline)) static inline

enum {
    CHAINS = 4, /* a multiply-add takes four cycles, so as many must be under way at once */
    MOST_PAIRS = RJ_MOST_NODES / 2,
};

static void place(const struct rj_bundle *bundle, double *ages, double *weights)
{
    const struct rj_gauss *rule = bundle->rule;
    const double length = bundle->length;
    for (size_t row = 0; row < RJ_BUNDLE; row += LANES) {
        vec origin = load(bundle->origins + row, LANES);
        for (size_t j = 0, at = row, count = rule->count; j < count; j++, at += RJ_BUNDLE) {
            store(ages + at, LANES, vec_max(origin + length * rule->shares[j], splat(DBL_MIN)));
            store(weights + at, LANES, splat(length * rule->weights[j]));
        }
    }
}

/* The map's polynomial, I = w^p times the sum of terms[j] (1 - w)^j over j < q. */
struct beta {
    double terms[RJ_MOST_CROWDING];
    double slope; /* I' over w^(p - 1) (1 - w)^(q - 1) */
};

static struct beta expand(const struct rj_beta_map *map)
{
    struct beta beta = {.terms = {1 + map->gap}};
    for (unsigned j = 1; j < map->q; j++)
        beta.terms[j] = beta.terms[j - 1] * (map->p - 1 + j) / j;
    beta.slope = beta.terms[map->q - 1] * (map->p + map->q - 1) * (1 - map->start);
    return beta;
}

static void place_mapped(const struct rj_bundle *bundle, const struct rj_beta_map *given,
                         const double *starts, const double *ends, double *points, double *ages,
                         double *weights)
{
    const struct rj_gauss *rule = bundle->rule;
    const struct rj_beta_map map = *given;
    const struct beta beta = expand(&map);
    const double length = bundle->length;
    for (size_t row = 0; row < RJ_BUNDLE; row += LANES) {
        vec start = load(starts + row, LANES);
        vec extent = load(ends + row, LANES) - start;
        vec origin = load(bundle->origins + row, LANES) - length * map.gap;
        vec least = DBL_EPSILON * vec_abs(origin) + DBL_MIN; /* what rounding leaves of age 0 */
        vec width = length * beta.slope * extent;
        for (size_t j = 0, at = row, count = rule->count; j < count; j++, at += RJ_BUNDLE) {
            vec w = start + extent * rule->shares[j];
            store(points + at, LANES, w);
            w = map.start + (1 - map.start) * w;
            vec rise = splat(1);
            for (unsigned k = 1; k < map.p; k++)
                rise *= w;
            vec sum = splat(beta.terms[map.q - 1]);
            vec weight = width * rule->weights[j] * rise;
            for (unsigned k = map.q - 1; k > 0; k--) {
                sum = sum * (1 - w) + beta.terms[k - 1];
                weight *= 1 - w;
            }
            store(ages + at, LANES, vec_max(origin + length * w * rise * sum, least));
            store(weights + at, LANES, weight);
        }
    }
}

/* The square of how many scales fit between two ages, by those at the first and in the middle. */
static inline vec squared_scales(const struct rj_density_shape *shape, vec age, vec length)
{
    vec nearest = shape->scale + shape->grading * vec_max(age - shape->peak, splat(0));
    vec middle =
        shape->scale + shape->grading * vec_max(age + 0.5 * length - shape->peak, splat(0));
    return (length / nearest) * (length / middle);
}

static struct rj_cover clip(const struct rj_bundle *bundle, const struct rj_density_shape *shape,
                            double *starts, double *ends)
{
    const double length = bundle->length;
    vec share = splat(0);
    vec scales = splat(0);
    vec all_scales = splat(0);
    for (size_t row = 0; row < RJ_BUNDLE; row += LANES) {
        vec origin = load(bundle->origins + row, LANES);
        vec start = vec_min(
            vec_max((shape->from - origin) * (1 / length), load(starts + row, LANES)), splat(1));
        vec end = vec_max(vec_min((shape->to - origin) * (1 / length), splat(1)), start);
        store(starts + row, LANES, start);
        store(ends + row, LANES, end);
        share = vec_max(end - start, share);
        scales =
            vec_max(squared_scales(shape, origin + length * start, length * (end - start)), scales);
        all_scales = vec_max(squared_scales(shape, origin, splat(length)), all_scales);
    }
    return (struct rj_cover){most_of(share), sqrt(most_of(scales)), sqrt(most_of(all_scales))};
}

static void weigh(size_t count, const double *logs, double log_factor, double *weights)
{
    for (size_t i = 0; i < count; i += LANES) {
        vec factor = vec_exp(vec_max(splat(RJ_LOG_NEGLIGIBLE), load(logs + i, LANES) + log_factor));
        store(weights + i, LANES, load(weights + i, LANES) * factor);
    }
}

static void scale(size_t count, const double *values, double factor, double *weights)
{
    for (size_t i = 0; i < count; i += LANES)
        store(weights + i, LANES, load(weights + i, LANES) * load(values + i, LANES) * factor);
}

static void judge(const struct rj_gauss *rule, const double *factors, const double *terms,
                  struct rj_verdict *out)
{
    for (size_t row = 0; row < RJ_BUNDLE; row += LANES) {
        vec sum = splat(0);
        vec size = splat(DBL_MIN);
        vec last[2] = {{0}};
        for (size_t j = 0; j < rule->count; j++) {
            vec term = load(terms + j * RJ_BUNDLE + row, LANES);
            sum += term;
            term *= factors ? factors[j] : 1;
            size += term;
            last[0] += term * rule->nulls[0][j];
            last[1] += term * rule->nulls[1][j];
        }
        vec height = vec_abs(last[0]) + vec_abs(last[1]);
        store(out->sums + row, LANES, sum);
        store(out->heights + row, LANES, height);
        store(out->falls + row, LANES, height / size);
    }
}

/* Adds CHAINS points to the sums of each pair's product, and of y times that. */
static inline void add_points(size_t pairs, const double *squares, const double *points,
                              const double *weights, vec *evens, vec *odds)
{
    vec y[CHAINS];
    vec square[CHAINS];
    vec product[CHAINS];
    vec before[MOST_PAIRS][CHAINS];
    for (size_t k = 0; k < CHAINS; k++) {
        y[k] = 4 * load(points + k * RJ_BUNDLE, LANES) - 2;
        square[k] = y[k] * y[k];
        product[k] = load(weights + k * RJ_BUNDLE, LANES);
    }
    for (size_t j = 0; j < pairs; j++)
        for (size_t k = 0; k < CHAINS; k++) {
            before[j][k] = product[k];
            product[k] *= square[k] - squares[j];
        }
    for (size_t k = 0; k < CHAINS; k++)
        product[k] = splat(1);
    for (size_t j = pairs; j-- > 0;)
        for (size_t k = 0; k < CHAINS; k++) {
            vec others = before[j][k] * product[k];
            evens[j] += others;
            odds[j] += others * y[k];
            product[k] *= square[k] - squares[j];
        }
}

static void anterpolate(const struct rj_gauss *rule, const double *scales, size_t count,
                        const double *points, const double *weights, double *out)
{
    const size_t pairs = rule->count / 2;
    double squares[MOST_PAIRS];
    for (size_t j = 0; j < pairs; j++)
        squares[j] = rj_lagrange_variable(rule->points[j]) * rj_lagrange_variable(rule->points[j]);
    for (size_t row = 0; row < RJ_BUNDLE; row += LANES) {
        vec evens[MOST_PAIRS];
        vec odds[MOST_PAIRS];
        for (size_t j = 0; j < pairs; j++)
            evens[j] = odds[j] = splat(0);
        for (size_t at = row; at < count * RJ_BUNDLE; at += (size_t)CHAINS * RJ_BUNDLE)
            add_points(pairs, squares, points + at, weights + at, evens, odds);
        for (size_t j = 0, mirror = 2 * pairs - 1; j < pairs; j++, mirror--) {
            vec even = scales[j] * evens[j];
            vec odd = scales[mirror] * odds[j];
            store(out + j * RJ_BUNDLE + row, LANES, even + odd);
            store(out + mirror * RJ_BUNDLE + row, LANES, even - odd);
        }
    }
}

INLINE double multiply(struct rj_rule_matrix matrix, const double *values, const double *masses,
                       double *out)
{
    vec total = splat(0);
    for (size_t row = 0; row < matrix.rows; row += LANES) {
        const double *at =
            matrix.entries + (row - row % RJ_BUNDLE) * matrix.columns + row % RJ_BUNDLE;
        vec sums[CHAINS] = {{0}};
        for (size_t j = 0; j < matrix.columns; j += CHAINS)
            for (size_t k = 0; k < CHAINS; k++, at += RJ_BUNDLE)
                sums[k] += load(at, LANES) * values[j + k];
        vec sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
        vec error = vec_abs(sum) * load(matrix.errors + row, LANES);
        if (matrix.singular)
            error += load(matrix.singular + row, LANES) *
                     vec_abs(matrix.triangular ? load(values + row, LANES) : splat(values[0]));
        total += error * vec_abs(load(masses + row, LANES));
        store(out + row, LANES, load(out + row, LANES) + sum);
    }
    return sum_of(total);
}

INLINE void multiply_transposed(struct rj_rule_matrix matrix, const double *masses, double *out)
{
    for (size_t j = 0; j < matrix.columns; j += RJ_BUNDLE) {
        vec sums[RJ_BUNDLE] = {{0}};
        for (size_t row = 0; row < matrix.rows; row += LANES) {
            const double *at = matrix.entries + (row - row % RJ_BUNDLE) * matrix.columns +
                               j * RJ_BUNDLE + row % RJ_BUNDLE;
            vec mass = load(masses + row, LANES);
            for (size_t k = 0; k < RJ_BUNDLE; k++)
                sums[k] += load(at + k * RJ_BUNDLE, LANES) * mass;
        }
        for (size_t k = 0; k < RJ_BUNDLE; k += LANES)
            store(out + j + k, LANES, load(out + j + k, LANES) + sum_lanes(sums + k));
    }
}

/* With its size known to the compiler, the usual matrix has no loops left. */
static bool is_regular(const struct rj_rule_matrix *matrix)
{
    return matrix->rows == RJ_REGULAR_NODES && matrix->columns == RJ_REGULAR_NODES;
}

static double apply(const struct rj_rule_matrix *matrix, const double *values, const double *masses,
                    double *out)
{
    if (!is_regular(matrix))
        return multiply(*matrix, values, masses, out);
    struct rj_rule_matrix regular = *matrix;
    regular.rows = regular.columns = RJ_REGULAR_NODES;
    return multiply(regular, values, masses, out);
}

static void apply_transposed(const struct rj_rule_matrix *matrix, const double *masses, double *out)
{
    struct rj_rule_matrix regular = {RJ_REGULAR_NODES, RJ_REGULAR_NODES,
                                     .entries = matrix->entries};
    if (is_regular(matrix))
        multiply_transposed(regular, masses, out);
    else
        multiply_transposed(*matrix, masses, out);
}

static void probe(const struct rj_gauss *rule, const double *masses, const double *values,
                  struct rj_probe *out)
{
    vec sums[RJ_BUNDLE] = {{0}};
    for (size_t j = 0; j < rule->count; j += LANES) {
        vec mass = load(masses + j, LANES);
        vec product = mass * load(values + j, LANES);
        vec value = load(rule->plain_weights + j, LANES) * load(values + j, LANES);
        sums[0] += product;
        for (size_t k = 0; k < RJ_NULL_RULES; k++)
            sums[1 + k] += product * load(rule->nulls[k] + j, LANES);
        for (size_t k = 0; k < 2; k++) {
            sums[4 + k] += mass * load(rule->nulls[k] + j, LANES);
            sums[6 + k] += value * load(rule->nulls[k] + j, LANES);
        }
    }
    double found[RJ_BUNDLE];
    for (size_t k = 0; k < RJ_BUNDLE; k += LANES)
        store(found + k, LANES, sum_lanes(sums + k));
    *out = (struct rj_probe){
        found[0], {found[1], found[2], found[3]}, {found[4], found[5]}, {found[6], found[7]}};
}

const struct rj_spectral_kernels ON_PATH(rj_spectral_kernels) = {
    .place = place,
    .place_mapped = place_mapped,
    .clip = clip,
    .weigh = weigh,
    .scale = scale,
    .judge = judge,
    .anterpolate = anterpolate,
    .apply = apply,
    .apply_transposed = apply_transposed,
    .probe = probe,
};
