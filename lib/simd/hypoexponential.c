/*
 * A sum of n exponential stages, at the age x. With x_k = rate_k x, its density and its survival
 * are
 *
 *     f = x_2 .. x_n [1, n],     S = the sum over i of x_(i+1) .. x_n [i, n],
 *
 * where [i, j] is the size of the divided difference of e^-x on x_i .. x_j. With x_0 = 0 for the
 * failed state, F = x_1 .. x_n [0, n]. The textbook sum of exponentials cancels when rates are
 * close or x is small. Here a cluster of close x_k goes to a series of positive terms, and only
 * well separated ones are differenced (McCurdy, Ng and Parlett, Math. Comp. 43, 1984).
 *
 * The differences leave the range of doubles, so the table holds
 *
 *     N(i, j) = e^b w_(i+1) .. w_j [i, j],     with the weights w_k = max(1, x_k - b),
 *
 * where b is the least x_k in it. Its first row lies between about 1 / n! and 1.
 *
 * A lane's result never depends on the other lanes.
 */
#include "simd/hypoexponential.h"

#include "base/logs.h"
#include "simd/vector.h"

#include <float.h>

/* Past these ages, N is at its limit to rounding, and past the second H is x. */
#define NEAR_AGE 1e-140
#define FAR_AGE 1e30

/* Halley's method cubes the error, so the step after one this small is below rounding. */
#define LAST_STEP 2e-6

enum {
    MOST_STEPS = 100 /* only a guard: each function searched is convex or concave */
};

/* The table on rates[0 .. last], of which one column is kept. */
struct table {
    const double *rates;
    size_t last;
    vec age;
    vec column[RJ_MOST_STATES]; /* N(i, j) for i up to j */
};

static inline vec spread(const struct table *table, size_t i, size_t j)
{
    return (table->rates[j] - table->rates[i]) * table->age;
}

static inline vec weight(const struct table *table, size_t k)
{
    return vec_max(spread(table, 0, k), splat(1));
}

/* Beyond this spread, a difference of this order loses under one bit. */
static inline double widest_cluster(size_t order)
{
    return (double)(order * (order + 4)) * (1.0 / 3);
}

/* e^-x, or 0 where that is negligible beside any product of weights. */
static inline vec decay(vec x)
{
    return blend(x > RJ_EXP_RANGE, splat(0), exp_clamped(-x));
}

/*
 * Sets sums[m] = e^(x_j) [j - m, j] for m from 1 to `order`, with spreads cut off at `widest`. That
 * is the series of h_(p-m) / p! over p, where h is the complete symmetric polynomial in the spreads
 * up to x_j. The highest order is the last to converge, and terms that no longer count leave a
 * lane's sums as they are.
 */
static inline void sum_series(const struct table *table, size_t j, size_t order, vec widest,
                              vec *sums)
{
    vec spreads[RJ_MOST_STATES];
    vec terms[RJ_MOST_STATES];
    for (size_t m = 1; m <= order; m++) {
        spreads[m] = vec_min(spread(table, j - m, j), widest);
        sums[m] = terms[m] = splat(m == 1);
    }
    for (size_t p = 2; p <= order || lanes_below(0.25 * DBL_EPSILON * sums[order], terms[order]);
         p++) {
        double share = 1 / (double)p;
        vec lower = splat(0);
        for (size_t m = 1; m <= order; m++) {
            vec term = terms[m];
            terms[m] = term * (spreads[m] * share) + lower * share;
            sums[m] += terms[m];
            lower = term;
        }
    }
}

/* Completes column j, whose last two rows are set, from the column before. */
static void fill_column(struct table *table, size_t j)
{
    size_t order = 0;
    vec widest = splat(0);
    for (size_t m = 2; m <= j; m++) {
        mask close = spread(table, j - m, j) <= widest_cluster(m);
        widest = blend(close, spread(table, j - m, j), widest);
        order = any(close) ? m : order;
    }
    vec sums[RJ_MOST_STATES];
    if (order)
        sum_series(table, j, order, widest, sums);

    vec *column = table->column;
    vec factor = column[j] * weight(table, j);
    for (size_t m = 2; m <= j; m++) {
        size_t i = j - m;
        column[i] = (weight(table, j) * column[i] - weight(table, i + 1) * column[i + 1]) /
                    spread(table, i, j);
        if (m <= order) {
            factor *= weight(table, i + 1);
            column[i] = blend(spread(table, i, j) <= widest, factor * sums[m], column[i]);
        }
    }
}

/* Leaves the last column of the table on the states from `first` on. */
static inline void tabulate(const struct rj_stages *stages, size_t first, vec age,
                            struct table *table)
{
    table->rates = stages->rates + first;
    table->last = stages->count - first;
    table->age = vec_min(vec_max(age, splat(NEAR_AGE)), splat(FAR_AGE));

    /* A column that is all one cluster needs only the diagonal of the one before. */
    size_t j = table->last;
    while (j > 1 && lanes_below(splat(widest_cluster(j)), spread(table, 0, j)))
        j--;
    vec *column = table->column;
    column[0] = splat(1);
    for (size_t i = 1; i < j; i++)
        column[i] = splat(1);
    if (j > 1)
        column[j - 1] = decay(spread(table, 0, j - 1));
    for (; j > 0 && j <= table->last; j++) {
        vec gap = vec_max(spread(table, j - 1, j), splat(NEAR_AGE));
        column[j - 1] *= weight(table, j) * (-vec_expm1(-vec_min(gap, splat(RJ_EXP_RANGE))) / gap);
        column[j] = decay(spread(table, 0, j));
        if (j > 1)
            fill_column(table, j);
    }
}

/* x_k / w_k in the table from stage 1 on, where it is row k - 1. */
static inline vec late_factor(const struct table *table, size_t row)
{
    return table->rates[row] * table->age / weight(table, row);
}

/* The logarithm of the product of those. */
static inline vec log_late_factors(const struct rj_stages *stages, vec log_age)
{
    vec sum = splat(0);
    for (size_t k = 2; k <= stages->count; k++)
        sum += vec_min(log_age + stages->log_rates[k], splat(stages->log_limits[k]));
    return sum;
}

/* The same in the table with the failed state, from stage `first` on. */
static inline vec log_early_factors(const struct rj_stages *stages, size_t first, vec log_age)
{
    vec sum = splat(0);
    for (size_t k = first; k <= stages->count; k++)
        sum += vec_min(log_age + stages->log_rates[k], splat(0));
    return sum;
}

/* log F, from the table with the failed state. */
static inline vec early_log_cdf(const struct rj_stages *stages, const struct table *table,
                                vec log_age)
{
    return vec_log(table->column[0]) + log_early_factors(stages, 1, log_age);
}

/* S / f times N(1, n), from the table from stage 1 on. The age is not far below 1. */
static inline vec late_survival(const struct table *table)
{
    vec sum = table->column[table->last];
    for (size_t row = table->last; row > 0; row--)
        sum = table->column[row - 1] + sum / late_factor(table, row);
    return sum;
}

static inline vec late_cumulative_hazard(const struct rj_stages *stages, const struct table *table,
                                         vec survival, vec log_age)
{
    return table->age - log_late_factors(stages, log_age) - vec_log(survival);
}

/* x f' / f, from a table with stage 1 in `row`: f' is the density without that stage, less f. */
static inline vec density_slope(const struct table *table, size_t row)
{
    if (row == table->last)
        return -table->age;
    return weight(table, row + 1) * table->column[row + 1] / table->column[row] - table->age;
}

static void density(const struct rj_stages *stages, double rate, size_t count, const double *ages,
                    double *out)
{
    for (size_t i = 0; i < count; i += LANES) {
        struct table table;
        vec age = rate * load(ages + i, count - i);
        tabulate(stages, 1, age, &table);
        vec product = decay(age);
        for (size_t row = 1; row <= table.last; row++)
            product *= late_factor(&table, row);
        store(out + i, count - i, product * table.column[0] * rate);
    }
}

static inline vec vec_log_density(const struct rj_stages *stages, vec age, vec log_age)
{
    struct table table;
    tabulate(stages, 1, age, &table);
    return vec_log(table.column[0]) + (log_late_factors(stages, log_age) - age);
}

/* H comes from F before the mean, where F is at most 1 - 1/e, and from S after it. */
static inline vec vec_log_cumulative_hazard(const struct rj_stages *stages, vec age, vec log_age)
{
    struct table table;
    mask early = age < stages->mean;
    vec log_cdf = splat(0);
    vec hazard = splat(1);
    if (any(early)) {
        tabulate(stages, 0, vec_min(age, splat(stages->mean)), &table);
        log_cdf = blend(early, early_log_cdf(stages, &table, log_age), splat(-1));
        hazard = -vec_log1p(-exp_clamped(log_cdf));
    }
    if (any(~early)) {
        tabulate(stages, 1, vec_max(age, splat(stages->mean)), &table);
        vec late = late_cumulative_hazard(stages, &table, late_survival(&table), log_age);
        hazard = blend(early, hazard, late);
    }
    vec result = blend(log_cdf < RJ_LOG_EPSILON, log_cdf, vec_log(hazard));
    return blend(age < FAR_AGE, result, log_age);
}

static inline vec vec_log_hazard(const struct rj_stages *stages, vec age, vec log_age)
{
    struct table table;
    mask early = age < stages->mean;
    vec rate = splat(1);
    if (any(early)) {
        tabulate(stages, 0, vec_min(age, splat(stages->mean)), &table);
        rate = table.column[1] / (1 - exp_clamped(early_log_cdf(stages, &table, log_age)));
    }
    if (any(~early)) {
        tabulate(stages, 1, vec_max(age, splat(stages->mean)), &table);
        rate = blend(early, rate, table.column[0] / late_survival(&table));
    }
    return vec_log(rate) + blend(early, log_early_factors(stages, 2, log_age), splat(0));
}

#define STAGES_KERNEL(name)                                                                        \
    static void map_##name(const struct rj_stages *stages, size_t count, const double *ages,       \
                           double *logs)                                                           \
    {                                                                                              \
        for (size_t i = 0; i < count; i += LANES)                                                  \
            store(logs + i, count - i,                                                             \
                  vec_##name(stages, load(ages + i, count - i), load(logs + i, count - i)));       \
    }

STAGES_KERNEL(log_density)
STAGES_KERNEL(log_cumulative_hazard)
STAGES_KERNEL(log_hazard)

/* Halley's step, from Newton's and the ratio of the second derivative to the first. Lanes stop
 * `going` when it is their last. */
static inline vec halley_step(vec newton, vec curvature, vec rounding, mask *going)
{
    vec bend = 0.5 * newton * curvature;
    vec step = blend(vec_abs(bend) < 0.5, newton / (1 - bend), newton);
    step = blend(*going, step, splat(0));
    *going &= (vec_abs(newton) + vec_abs(bend) > LAST_STEP) & (vec_abs(step) > rounding);
    return step;
}

/* log x at log F, up to the median. log F is concave in log x, by Prekopa's theorem. */
static vec search_early(const struct rj_stages *stages, vec log_cdf, mask going)
{
    /* The slowest k stages alone fail no later, and their F is below its first term. */
    vec log_age = log_cdf;
    for (size_t k = 2; k <= stages->count; k++)
        log_age = vec_max((log_cdf - stages->log_leading[k]) / (double)k, log_age);
    for (int steps = 0; steps < MOST_STEPS && any(going); steps++) {
        struct table table;
        tabulate(stages, 0, exp_clamped(log_age), &table);
        vec slope = weight(&table, 1) * table.column[1] / table.column[0];
        vec newton = (early_log_cdf(stages, &table, log_age) - log_cdf) / slope;
        log_age -= halley_step(newton, 1 + density_slope(&table, 1) - slope,
                               4 * DBL_EPSILON * vec_abs(log_age), &going);
    }
    return blend(going, splat(NAN), log_age);
}

/* log x at H, from the median on. H is convex in x, and at most x. */
static vec search_late(const struct rj_stages *stages, vec hazard, mask going)
{
    vec age = hazard + (stages->mean - 1);
    for (int steps = 0; steps < MOST_STEPS && any(going); steps++) {
        struct table table;
        tabulate(stages, 1, age, &table);
        vec survival = late_survival(&table);
        vec slope = age * table.column[0] / survival;
        vec reached = late_cumulative_hazard(stages, &table, survival, vec_log(age));
        vec step = halley_step((reached - hazard) / slope, density_slope(&table, 0) + slope,
                               splat(4 * DBL_EPSILON), &going);
        age = vec_max(age - age * step, hazard);
    }
    return blend(going, splat(NAN), vec_log(age));
}

static void log_ages(const struct rj_stages *stages, size_t count, const double *log_hazards,
                     double *out)
{
    for (size_t i = 0; i < count; i += LANES) {
        vec log_hazard = load(log_hazards + i, count - i);
        vec hazard = exp_clamped(log_hazard);
        mask early = (hazard < M_LN2) & (log_hazard > -INFINITY);
        mask late = (hazard >= M_LN2) & (hazard < FAR_AGE);
        vec result = log_hazard;
        if (any(early)) {
            vec log_cdf = vec_log(-vec_expm1(-vec_min(hazard, splat(M_LN2))));
            log_cdf = blend(early & (log_hazard < RJ_LOG_EPSILON), log_hazard, log_cdf);
            result = blend(early, search_early(stages, log_cdf, early), result);
        }
        if (any(late))
            result = blend(late, search_late(stages, blend(late, hazard, splat(1)), late), result);
        store(out + i, count - i, result);
    }
}

const struct rj_hypoexponential_kernels ON_PATH(rj_hypoexponential_kernels) = {
    .density = density,
    .log_density = map_log_density,
    .log_cumulative_hazard = map_log_cumulative_hazard,
    .log_hazard = map_log_hazard,
    .log_age = log_ages,
};
