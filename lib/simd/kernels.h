/* Array kernels. Lengths are free, nothing needs alignment, and `out` may be the input itself. */
#ifndef RJ_SIMD_KERNELS_H
#define RJ_SIMD_KERNELS_H

#include <rejuv/base.h>

/* The map between x and y = slope * log(scale * x) + offset. */
struct rj_log_line {
    double scale, slope, offset;
};

typedef void rj_kernel(size_t count, const double *x, double *out);
typedef void rj_line_kernel(const struct rj_log_line *line, size_t count, const double *x,
                            double *out);

struct rj_kernels {
    const char *name;

    rj_kernel *exp;
    rj_kernel *log;
    rj_kernel *expm1;
    rj_kernel *softplus;   /* log(1 + e^x) */
    rj_kernel *log_failed; /* log(1 - exp(-e^x)): log F from log H */

    rj_line_kernel *log_line; /* y from x */
    rj_line_kernel *exp_line; /* x from y */

    /* With z = log(scale x): (slope - 1) z - exp(slope z) + offset. */
    rj_line_kernel *weibull_log_density;
};

/* The widest kernels that the processor runs, unless REJUV_SIMD asks for others. */
rejuv_status rj_kernels_select(const struct rj_kernels **kernels, rejuv_error **error);

extern const struct rj_kernels rj_kernels_portable;
extern const struct rj_kernels rj_kernels_avx2;
extern const struct rj_kernels rj_kernels_avx512;

#endif
