/*
 * Kernels for integral operators on Gauss nodes. They work on bundles of rows: an array holds the
 * rows' first values, then their second ones, and so on. A matrix is a run of such arrays.
 */
#ifndef RJ_SIMD_SPECTRAL_H
#define RJ_SIMD_SPECTRAL_H

#include <stdbool.h>
#include <stddef.h>

enum {
    RJ_BUNDLE = 8,         /* rows: as many as the widest vector holds */
    RJ_REGULAR_NODES = 16, /* of most rules: more would not span a wider interval for each node */
    RJ_MOST_NODES = 64,    /* of a rule */
    RJ_MOST_CROWDING = 8,  /* the largest p and q of a map */
    RJ_NULL_RULES = 3,
};

/*
 * The map of (0, 1) onto itself x = (1 + gap) I(start + (1 - start) w) - gap, where I is the
 * regularised incomplete beta function of p and q. It crowds points towards x = -gap and x = 1.
 */
struct rj_beta_map {
    unsigned p, q;
    double start, gap;
};

/* A Gauss-Legendre rule on (0, 1) under such a map. Its count is a multiple of 4. */
struct rj_gauss {
    size_t level, count;
    struct rj_beta_map map;
    double points[RJ_MOST_NODES], plain_weights[RJ_MOST_NODES]; /* before the map */
    double shares[RJ_MOST_NODES], rests[RJ_MOST_NODES], weights[RJ_MOST_NODES];

    /* Times the terms of the rule's sum, these give their last Legendre coefficients, last first.
     */
    double nulls[RJ_NULL_RULES][RJ_MOST_NODES];
};

/* A rule laid on each row, at the ages origin + length x. */
struct rj_bundle {
    const struct rj_gauss *rule;
    const double *origins;
    double length;
};

/* Each row is a rule for an integral. Rows and columns are multiples of RJ_BUNDLE. */
struct rj_rule_matrix {
    size_t rows, columns;
    double *entries;
    double *errors;   /* of each row, relative to its product with a vector */
    double *singular; /* more of them, relative to the vector's entry where it starts; or NULL */
    bool triangular;  /* each row's integral starts at its own column, and not at the first */
};

/* Where a density counts, in age. Past its peak, its scale grows by a share of the distance. */
struct rj_density_shape {
    double from, to;
    double peak, scale, grading;
};

/* The most that any row of a bundle covers. */
struct rj_cover {
    double share;
    double scales, all_scales; /* of the density: within that share, and within the whole length */
};

/* What the null rules show of each row's terms. */
struct rj_verdict {
    double sums[RJ_BUNDLE];
    double heights[RJ_BUNDLE]; /* the size of their last Legendre coefficients */
    double falls[RJ_BUNDLE];   /* that over the first one */
};

/* What the null rules show of two factors at the nodes. The masses include the rule's weights. */
struct rj_probe {
    double sum, product[RJ_NULL_RULES];
    double masses[2], values[2];
};

struct rj_spectral_kernels {
    /* Sets each node's age, which is positive, and its weight in an integral over age. */
    void (*place)(const struct rj_bundle *bundle, double *ages, double *weights);

    /* The same, where the rule runs from starts[row] to ends[row] in the variable w of a map. Sets
     * w too.
     */
    void (*place_mapped)(const struct rj_bundle *bundle, const struct rj_beta_map *map,
                         const double *starts, const double *ends, double *points, double *ages,
                         double *weights);

    /* Raises each row's start to where a density counts, and sets its end. No rule is needed. */
    struct rj_cover (*clip)(const struct rj_bundle *bundle, const struct rj_density_shape *shape,
                            double *starts, double *ends);

    /* Multiplies by exp(logs + log_factor). The count is a multiple of RJ_BUNDLE. */
    void (*weigh)(size_t count, const double *logs, double log_factor, double *weights);

    /* The same, by values times a factor. */
    void (*scale)(size_t count, const double *values, double factor, double *weights);

    /* The coefficients are those of the terms times `factors`, unless that is NULL. */
    void (*judge)(const struct rj_gauss *rule, const double *factors, const double *terms,
                  struct rj_verdict *out);

    /* Moves weights from `count` points to the nodes of a rule, by its Lagrange polynomials. */
    void (*anterpolate)(const struct rj_gauss *rule, const double *scales, size_t count,
                        const double *points, const double *weights, double *out);

    /* Adds the matrix times `values` to `out`, and returns the rows' errors times their masses. */
    double (*apply)(const struct rj_rule_matrix *matrix, const double *values, const double *masses,
                    double *out);

    /* Adds `masses` times the matrix to `out`. */
    void (*apply_transposed)(const struct rj_rule_matrix *matrix, const double *masses,
                             double *out);

    /* The rule's count is a multiple of RJ_BUNDLE. */
    void (*probe)(const struct rj_gauss *rule, const double *masses, const double *values,
                  struct rj_probe *out);
};

/*
 * The Lagrange polynomials pair up in y = 4w - 2. Those of the nodes at y_j and -y_j are
 *
 *     (scales[j] +- y scales[count - 1 - j]) times the product of y^2 - y_l^2 over the other pairs.
 */
static inline double rj_lagrange_variable(double point)
{
    return 4 * point - 2;
}

#endif
