#include "simd/kernels.h"

#include "base/logs.h"
#include "simd/hypoexponential.h"
#include "simd/special.h"
#include "simd/spectral.h"
#include "simd/vector.h"

#include <float.h>

/* log(scale x). The product keeps digits that a sum of logarithms loses, unless it leaves range. */
static inline vec log_scaled(vec x, double scale)
{
    vec product = x * scale;
    if (lanes_below(product, splat(DBL_MIN)) | lanes_below(splat(DBL_MAX), product))
        return blend((product < DBL_MIN) | (product > DBL_MAX), vec_log(x) + log(scale),
                     vec_log(product));
    return vec_log(product);
}

static inline vec vec_softplus(vec x)
{
    return vec_max(x, splat(0)) + vec_log1p(vec_exp(vec_min(x, -x)));
}

static inline vec vec_log_failed(vec x)
{
    vec hazard = vec_min(exp_clamped(x), splat(RJ_EXP_RANGE));
    return blend(x < RJ_LOG_EPSILON, x, vec_log(-vec_expm1(-hazard)));
}

static inline vec vec_log_line(struct rj_log_line line, vec x)
{
    return line.slope * log_scaled(x, line.scale) + line.offset;
}

static inline vec vec_exp_line(struct rj_log_line line, vec y)
{
    return vec_exp((y - line.offset) / line.slope) / line.scale;
}

#define KERNEL(name)                                                                               \
    static void map_##name(size_t count, const double *x, double *out)                             \
    {                                                                                              \
        for (size_t i = 0; i < count; i += LANES)                                                  \
            store(out + i, count - i, vec_##name(load(x + i, count - i)));                         \
    }

#define LINE_KERNEL(name)                                                                          \
    static void map_##name(const struct rj_log_line *line, size_t count, const double *x,          \
                           double *out)                                                            \
    {                                                                                              \
        for (size_t i = 0; i < count; i += LANES)                                                  \
            store(out + i, count - i, vec_##name(*line, load(x + i, count - i)));                  \
    }

KERNEL(exp)
KERNEL(log)
KERNEL(expm1)
KERNEL(softplus)
KERNEL(log_failed)
LINE_KERNEL(log_line)
LINE_KERNEL(exp_line)

/* A pass for each function lets the processor overlap the calls, which it cannot do where each
 * waits for the one before. */
static void weibull_log_density(const struct rj_log_line *line, size_t count, const double *ages,
                                double *out)
{
    const struct rj_log_line law = *line;
    for (size_t i = 0; i < count; i += LANES)
        store(out + i, count - i, log_scaled(load(ages + i, count - i), law.scale));
    for (size_t i = 0; i < count; i += LANES) {
        vec z = load(out + i, count - i);
        vec power = vec_min(splat(RJ_HUGE), (law.slope - 1) * z); /* so that H outweighs it */
        store(out + i, count - i, power + law.offset - exp_clamped(law.slope * z));
    }
}

static void loglogistic_density(const struct rj_log_line *line, size_t count, const double *ages,
                                double *out)
{
    const struct rj_log_line law = *line;
    for (size_t i = 0; i < count; i += LANES)
        store(out + i, count - i, log_scaled(load(ages + i, count - i), law.scale));
    for (size_t i = 0; i < count; i += LANES) {
        vec z = vec_abs(law.slope * load(out + i, count - i));
        vec odds = vec_exp(vec_max(-z, splat(RJ_LOG_NEGLIGIBLE)));
        vec rise = (1 + odds) * (1 + odds);
        store(out + i, count - i, law.slope * odds / (load(ages + i, count - i) * rise));
    }
}

static void weibull_gain(const struct rj_log_line *line, size_t count, const double *ages,
                         const double *spans, double *out)
{
    for (size_t i = 0; i < count; i += LANES) {
        vec age = load(ages + i, count - i);
        vec span = load(spans + i, count - i);
        vec growth = vec_min(line->slope * vec_log1p(span / age), splat(RJ_EXP_RANGE));
        vec whole = vec_exp(vec_log_line(*line, age + span));
        store(out + i, count - i, blend(span > 0, whole * -vec_expm1(-growth), splat(0)));
    }
}

static void failed(double survived, size_t count, const double *log_hazards, double *out)
{
    for (size_t i = 0; i < count; i += LANES)
        store(out + i, count - i, exp_clamped(load(log_hazards + i, count - i)));
    for (size_t i = 0; i < count; i += LANES) {
        vec gained = vec_min(load(out + i, count - i) - survived, splat(RJ_EXP_RANGE));
        store(out + i, count - i, -vec_expm1(-gained));
    }
}

static void log_add(size_t count, const double *a, const double *b, double *out)
{
    for (size_t i = 0; i < count; i += LANES) {
        vec x = load(a + i, count - i);
        vec y = load(b + i, count - i);
        vec high = vec_max(x, y);
        vec gap = vec_max(vec_min(x, y) - high, splat(-RJ_EXP_RANGE));
        store(out + i, count - i, high + vec_log(1 + vec_exp(gap)));
    }
}

static void logistic(size_t count, const double *z, double *shares, double *rests,
                     double *log_slopes)
{
    for (size_t i = 0; i < count; i += LANES) {
        vec odds = vec_exp(load(z + i, count - i));
        vec rest = 1 / (1 + odds);
        store(shares + i, count - i, odds * rest);
        store(rests + i, count - i, rest);
        store(log_slopes + i, count - i, vec_log(odds * rest * rest));
    }
}

static void locate(const struct rj_span *span, size_t count, const double *shares,
                   const double *rests, double *ages, double *logits)
{
    struct rj_span s = *span;
    for (size_t i = 0; i < count; i += LANES) {
        vec elapsed = s.width * load(shares + i, count - i);
        vec remaining = s.after + s.width * load(rests + i, count - i);
        store(ages + i, count - i, vec_max(s.age + s.pace * elapsed, splat(DBL_MIN)));
        store(logits + i, count - i,
              vec_log(vec_min((s.before + elapsed) / remaining, splat(DBL_MAX)) + DBL_MIN));
    }
}

/* Estrin's scheme: four steps deep, where Horner's is fifteen. */
static inline vec polynomial(const struct rj_panel *panel, vec y)
{
    const double *c = panel->terms;
    vec x = (y - panel->centre) * panel->scale;
    vec x2 = x * x;
    vec x4 = x2 * x2;
    vec quarters[4];
    for (int i = 0; i < 4; i++, c += 4)
        quarters[i] = (c[0] + c[1] * x) + (c[2] + c[3] * x) * x2;
    return (quarters[0] + quarters[1] * x4) + (quarters[2] + quarters[3] * x4) * (x4 * x4);
}

/* Each panel that a vector touches is evaluated in all lanes, which is cheaper than gathering
 * coefficients as long as the points come roughly in order. */
static void piecewise(const struct rj_panel *panels, size_t count, const double *y, double *out)
{
    const unsigned all = (1U << LANES) - 1;
    const struct rj_panel *panel = panels;
    for (size_t i = 0; i < count; i += LANES) {
        vec points = load(y + i, count - i);
        while (lanes_below(points, splat(panel->from)))
            panel--;
        vec values = points;
        for (unsigned done = 0;; panel++) {
            unsigned reached = ~lanes_below(splat(panel[1].from), points) & all;
            if (reached != done)
                values = blend(points >= panel->from, polynomial(panel, points), values);
            done = reached;
            if (done == all)
                break;
        }
        store(out + i, count - i, values);
    }
}

static void sum_terms(const struct rj_samples *samples, struct rj_sums *sums)
{
    size_t count = samples->count;
    const double *a = samples->a;
    const double *b = samples->b;
    vec tops = splat(-DBL_MAX);
    vec jumps = splat(0);
    for (size_t i = 0; i < count; i += LANES) {
        tops = vec_max(
            load(a + i, LANES) + load(b + i, LANES) + load(samples->log_weights + i, LANES), tops);
        size_t at = i ? i - 1 : 0;
        vec da = load(a + at + 1, LANES) - load(a + at, LANES);
        vec db = load(b + at + 1, LANES) - load(b + at, LANES);
        jumps = vec_max(vec_max(vec_max(da, -da), vec_max(db, -db)), jumps);
    }
    double top = tops[0];
    for (int lane = 1; lane < LANES; lane++)
        top = rj_max(top, tops[lane]);
    double totals[8] = {0};
    *sums = (struct rj_sums){.log_scale = top, .sharp = lanes_below(splat(RJ_SHARP), jumps) != 0};
    for (size_t i = 0; i < count; i += LANES) {
        vec term =
            load(a + i, LANES) + load(b + i, LANES) + load(samples->log_weights + i, LANES) - top;
        store(totals + i % 8, LANES,
              load(totals + i % 8, LANES) + vec_exp(vec_max(splat(-RJ_EXP_RANGE), term)));
    }
    for (size_t phase = 0; phase < 4; phase++)
        sums->phases[phase] = totals[phase] + totals[phase + 4];
}

extern const struct rj_hypoexponential_kernels ON_PATH(rj_hypoexponential_kernels);
extern const struct rj_special_kernels ON_PATH(rj_special_kernels);
extern const struct rj_spectral_kernels ON_PATH(rj_spectral_kernels);

const struct rj_kernels ON_PATH(rj_kernels) = {
    .name = PATH_NAME,
    .hypoexponential = &ON_PATH(rj_hypoexponential_kernels),
    .special = &ON_PATH(rj_special_kernels),
    .spectral = &ON_PATH(rj_spectral_kernels),
    .exp = map_exp,
    .log = map_log,
    .expm1 = map_expm1,
    .softplus = map_softplus,
    .log_failed = map_log_failed,
    .log_line = map_log_line,
    .exp_line = map_exp_line,
    .weibull_log_density = weibull_log_density,
    .loglogistic_density = loglogistic_density,
    .weibull_gain = weibull_gain,
    .failed = failed,
    .log_add = log_add,
    .logistic = logistic,
    .locate = locate,
    .piecewise = piecewise,
    .sum_terms = sum_terms,
};
