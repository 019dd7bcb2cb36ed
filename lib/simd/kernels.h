/* Array kernels. Lengths are free, nothing needs alignment, and `out` may be the input itself. */
#ifndef RJ_SIMD_KERNELS_H
#define RJ_SIMD_KERNELS_H

#include <rejuv/base.h>

#include <stdbool.h>

/* The map between x and y = slope * log(scale * x) + offset. */
struct rj_log_line {
    double scale, slope, offset;
};

/* An interval within a longer one, and how a unit ages across it. */
struct rj_span {
    double before, width, after;
    double age, pace;
};

enum {
    RJ_PANEL_TERMS = 16
};

/* The polynomial sum of terms[k] x^k in x = (y - centre) * scale, for y from `from` to the next. */
struct rj_panel {
    double from, centre, scale;
    double terms[RJ_PANEL_TERMS];
    double top; /* the largest value that it was fitted to */
    bool roomy; /* it would probably meet its tolerance at twice the width */
};

/* Samples of two logarithms, whose sum is that of an integrand, under a trapezoid rule. */
struct rj_samples {
    size_t count; /* a multiple of 8 */
    const double *a, *b, *log_weights;
};

struct rj_sums {
    double log_scale; /* the largest term, as a logarithm; the sums count in units of it */
    double phases[4]; /* of every fourth term */

    bool sharp; /* neighbours leave `a` unresolved somewhere, or `b` */
};

/* Neighbouring samples of a logarithm that differ by more than this leave it unresolved. */
#define RJ_SHARP 6.0

typedef void rj_kernel(size_t count, const double *x, double *out);
typedef void rj_line_kernel(const struct rj_log_line *line, size_t count, const double *x,
                            double *out);

struct rj_kernels {
    const char *name;
    const struct rj_hypoexponential_kernels *hypoexponential; /* hypoexponential.h */
    const struct rj_special_kernels *special;                 /* special.h */
    const struct rj_spectral_kernels *spectral;               /* spectral.h */

    rj_kernel *exp;
    rj_kernel *log;
    rj_kernel *expm1;
    rj_kernel *softplus;   /* log(1 + e^x) */
    rj_kernel *log_failed; /* log(1 - exp(-e^x)): log F from log H */

    rj_line_kernel *log_line; /* y from x */
    rj_line_kernel *exp_line; /* x from y */

    /* With z = log(scale x): (slope - 1) z - exp(slope z) + offset. */
    rj_line_kernel *weibull_log_density;

    /* With r = (scale x)^slope, held between e^-300 and e^300: slope r / (x (1 + r)^2). Not in
     * place. */
    rj_line_kernel *loglogistic_density;

    /* (scale (age + span))^slope - (scale age)^slope, without the cancellation. */
    void (*weibull_gain)(const struct rj_log_line *line, size_t count, const double *ages,
                         const double *spans, double *out);

    /* 1 - exp(survived - H), from log H: the chance of having failed since the hazard `survived`.
     */
    void (*failed)(double survived, size_t count, const double *log_hazards, double *out);

    /* log(e^a + e^b). No value is NaN or plus infinity. */
    void (*log_add)(size_t count, const double *a, const double *b, double *out);

    /* share = 1 / (1 + e^-z), rest = 1 - share, and the logarithm of their product; |z| < 700. */
    void (*logistic)(size_t count, const double *z, double *shares, double *rests,
                     double *log_slopes);

    /* At shares of a span: the unit's age, and the logit of the position in the longer interval. */
    void (*locate)(const struct rj_span *span, size_t count, const double *shares,
                   const double *rests, double *ages, double *logits);

    /* Panels run in rising order from minus infinity, and end with one that starts at infinity. */
    void (*piecewise)(const struct rj_panel *panels, size_t count, const double *y, double *out);

    void (*sum_terms)(const struct rj_samples *samples, struct rj_sums *sums);
};

/* The widest kernels that the processor runs, unless REJUV_SIMD asks for others. */
rejuv_status rj_kernels_select(const struct rj_kernels **kernels, rejuv_error **error);

extern const struct rj_kernels rj_kernels_portable;
extern const struct rj_kernels rj_kernels_avx2;
extern const struct rj_kernels rj_kernels_avx512;
extern const struct rj_kernels rj_kernels_neon;

#endif
