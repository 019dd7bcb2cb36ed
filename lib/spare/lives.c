#include "spare/lives.h"

#include "base/logs.h"
#include "dist/parts.h"

#define SCORE_STEP 1.2

/* The first node of a rule on this scale lies within a layer, so that the estimate sees it. */
#define LAYER_WIDTHS 6.0

/* -log Q(z) at the normal scores z = -9, -7.8, ... 9. The first few are also the tails. */
static const double hazards[RJ_QUANTILES] = {
    RJ_RAREST, 3.09536e-15, 2.05579e-11, 3.33204e-08, 1.33458e-05, 0.00135081, 0.0365917, 0.320554,
    1.2937,    3.32617,     6.60773,     11.2243,     17.2171,     24.6078,    33.4089,   43.6281};

/* 1.2 phi(z) there: a trapezoid rule for a mean over a life. */
static const double weights[RJ_QUANTILES] = {1.23357e-18, 2.94343e-14, 1.66402e-10, 2.22883e-07,
                                             7.07317e-05, 0.00531822,  0.0947402,   0.39987,
                                             0.39987,     0.0947402,   0.00531822,  7.07317e-05,
                                             2.22883e-07, 1.66402e-10, 2.94343e-14, 1.23357e-18};

enum {
    MIDDLE = RJ_QUANTILES / 2, /* the first quantile above the median */
    EARLY = MIDDLE - 2,        /* before this one, a density is about a power */
    LATE = MIDDLE + 2,         /* and after this one, it has no features to speak of */
    FAR = LATE + 2,
    MOST_CHANGES = 15, /* the work grows as their square, and then the tables are faster */
};

struct rj_range rj_life_range(const struct rj_life *life, double chance)
{
    size_t outer = 0;
    while (outer <= EARLY && hazards[outer] <= chance)
        outer++;
    if (outer == 0)
        return (struct rj_range){-INFINITY, INFINITY, 0};
    return (struct rj_range){life->quantiles[outer - 1], life->quantiles[RJ_QUANTILES - outer],
                             hazards[outer - 1]};
}

double rj_life_tail_scale(const struct rj_life *life, double time, double relief)
{
    double factor = 1 / SCORE_STEP;
    for (size_t j = MIDDLE; j < RJ_QUANTILES - 1; j++, factor *= relief)
        if (time < life->quantiles[j])
            return factor * (life->quantiles[j] - life->quantiles[j - 1]);
    return INFINITY;
}

/* Sets the ages at the quantiles from `first` to `last`, given the hazard that a unit has survived.
 */
static void find_quantiles(const rejuv_dist *law, double hazard, size_t first, size_t last,
                           double *ages)
{
    double log_hazards[RJ_QUANTILES];
    size_t count = last + 1 - first;
    for (size_t j = 0; j < count; j++)
        log_hazards[j] = hazard + hazards[first + j];
    law->kernels->log(count, log_hazards, log_hazards);
    law->law->age(law, count, log_hazards, ages + first);
}

/*
 * The scale on which a law varies after an age, given its quantiles. One that is wide beside its
 * median has no peak to resolve. A heavy tail comes with singularities close to the real axis.
 */
static double scale_from(const struct rj_scale_tuning *tuning, const rejuv_dist *law, double age,
                         const double *ages)
{
    double spread = (ages[MIDDLE] - ages[MIDDLE - 1]) / SCORE_STEP;
    double median = (ages[MIDDLE] + ages[MIDDLE - 1]) / 2 - rj_min(age, ages[MIDDLE - 1]);
    double tail = (ages[FAR] - ages[LATE]) / (ages[LATE] - ages[MIDDLE]) - 1;
    double skew = law->onset.kind == RJ_ONSET_FLAT ? tuning->flat_skew : tuning->skew;
    return spread * rj_min(1 + skew * spread / median, tuning->most_skew) /
           (1 + tuning->tail * rj_min(rj_max(tail, 0), tuning->most_tail));
}

static double with_layer(const rejuv_dist *law, double scale)
{
    return law->onset.layer > 0 ? rj_min(scale, LAYER_WIDTHS * law->onset.layer) : scale;
}

/* A compound law's own quantiles may pass over a narrow part. */
static double scale_of(const struct rj_scale_tuning *tuning, const rejuv_dist *law, double age,
                       const double *ages)
{
    double scale = with_layer(law, scale_from(tuning, law, age, ages));
    const rejuv_dist *parts[REJUV_MAX_PARTS];
    for (size_t k = law->part_count ? rj_dist_simple_parts(law, parts) : 0; k-- > 0;) {
        double own[RJ_QUANTILES];
        find_quantiles(parts[k], 0, MIDDLE - 1, FAR, own);
        scale = rj_min(with_layer(parts[k], scale_from(tuning, parts[k], 0, own)), scale);
    }
    return scale;
}

/*
 * Between the parts of a compound law, H is nearly level. So the age at which it has the hazard of
 * another law all but jumps, at a time that no element ends at.
 */
static bool age_jumps(const struct rj_unit *unit, size_t changes)
{
    const rejuv_dist *first = unit->first.law;
    bool jumps = first->part_count && unit->standby && isnan(rj_dist_pace_to(first, unit->standby));
    for (size_t i = 1; i <= changes; i++) {
        const rejuv_dist *law = rj_unit_phase(unit, i)->law;
        jumps |= law->part_count && law != rj_unit_phase(unit, i - 1)->law;
    }
    return jumps;
}

/* Whether a law varies fast only near its median. */
static bool is_peaked(const rejuv_dist *law)
{
    return law->onset.layer == 0 && law->part_count == 0;
}

static rejuv_status admit(struct rj_scheme *scheme, const rejuv_dist *law)
{
    scheme->flat |= law->onset.kind == RJ_ONSET_FLAT;
    return law->onset.kind == RJ_ONSET_UNKNOWN ? REJUV_ERROR_LIMIT : REJUV_OK;
}

static rejuv_status measure_life(struct rj_scheme *scheme, const struct rj_unit *unit,
                                 size_t changes, struct rj_life *life)
{
    *life = (struct rj_life){.scale = INFINITY, .steady = changes == 0};
    life->peaked = life->steady && is_peaked(unit->first.law);
    for (size_t i = changes + 1; i-- > 0;) {
        const struct rj_phase *phase = rj_unit_phase(unit, i);
        double ages[RJ_QUANTILES];
        RJ_TRY(admit(scheme, phase->law));
        find_quantiles(phase->law, unit->hazard, 0, RJ_QUANTILES - 1, ages);
        double scale = scale_of(&scheme->tuning->scale, phase->law, phase->age, ages) / phase->pace;
        if (!(scale > 0 && scale < INFINITY))
            return REJUV_ERROR_LIMIT;
        life->scale = life->bulk = rj_min(life->scale, scale);
        if (life->steady && phase->law->onset.layer > 0)
            life->bulk =
                scale_from(&scheme->tuning->scale, phase->law, phase->age, ages) / phase->pace;
        double left = i < changes ? rj_unit_phase(unit, i + 1)->gained : INFINITY;
        for (size_t j = 0; j < RJ_QUANTILES && hazards[j] < left; j++)
            life->quantiles[j] = phase->start - scheme->seen + (ages[j] - phase->age) / phase->pace;
    }
    return REJUV_OK;
}

static void include(struct rj_feature *feature, double from, double to, double scale)
{
    *feature = (struct rj_feature){rj_min(feature->from, from), rj_max(feature->to, to),
                                   rj_min(feature->scale, scale)};
}

static rejuv_status measure_standby(struct rj_scheme *scheme, const struct rj_unit *unit)
{
    const rejuv_dist *law = unit->standby;
    double age = unit->standby_age;
    double ages[RJ_QUANTILES];
    RJ_TRY(admit(scheme, law));
    find_quantiles(law, unit->hazard, EARLY, FAR, ages);
    double sharpening = rj_min(unit->first.law->onset.exponent, 1); /* of the age on taking over */
    double scale = sharpening * scale_of(&scheme->tuning->scale, law, age, ages);
    include(&scheme->features[RJ_FEATURE_STANDBY], is_peaked(law) ? ages[EARLY] - age : 0,
            ages[LATE] - age, scale);
    return scale > 0 ? REJUV_OK : REJUV_ERROR_LIMIT;
}

static rejuv_status measure_unit(struct rj_scheme *scheme, size_t index)
{
    const struct rj_unit *unit = scheme->units[index];
    struct rj_life *life = &scheme->lives[index];
    size_t changes = rj_unit_phase_before(unit, scheme->task->time);
    if (changes > MOST_CHANGES)
        return REJUV_ERROR_LIMIT;
    if (index == 0)
        return measure_life(scheme, unit, changes, life);
    if (age_jumps(unit, changes))
        return REJUV_ERROR_LIMIT;

    const struct rj_unit *before = scheme->units[index - 1];
    bool same_life = changes == 0 && life[-1].steady && rj_units_alike_active(unit, before);
    if (same_life)
        *life = life[-1];
    else
        RJ_TRY(measure_life(scheme, unit, changes, life));
    if (same_life && index > 1 && rj_dist_equal(unit->standby, before->standby))
        return REJUV_OK;
    life->kind = index > 1 ? life[-1].kind + 1 : 0;
    return unit->standby ? measure_standby(scheme, unit) : REJUV_OK;
}

double rj_time_spent(const struct rj_unit *unit, double time)
{
    double age;
    rj_unit_take_over(unit, &unit->first, 1, &time, &age, NULL);
    return (age - unit->first.age) / unit->first.pace;
}

/* How long a unit that takes over at that time runs, before its density nears its peak. */
static double run_to_peak(const struct rj_scheme *scheme, size_t index, double time)
{
    const struct rj_life *life = &scheme->lives[index];
    if (!life->peaked || life->quantiles[EARLY] < life->scale)
        return 0;
    return rj_max(life->quantiles[EARLY] - (index ? rj_time_spent(scheme->units[index], time) : 0),
                  0);
}

static void find_features(struct rj_scheme *scheme)
{
    struct rj_feature *features = scheme->features;
    const struct rj_life *lives = scheme->lives;
    const struct rj_life *last = &lives[scheme->spares];
    double first = run_to_peak(scheme, 0, 0);
    include(&features[RJ_FEATURE_PRIMARY], first, lives[0].quantiles[LATE], lives[0].scale);

    /* A primary that seldom fails by the time asked does so earlier in proportion. */
    first *= rj_min(scheme->span / lives[0].quantiles[MIDDLE], 1);
    for (size_t k = 1; k < scheme->spares; k++)
        if (k == 1 || lives[k].kind != lives[k - 1].kind)
            include(&features[RJ_FEATURE_BETWEEN], first + run_to_peak(scheme, k, first), INFINITY,
                    lives[k].scale);
    include(&features[RJ_FEATURE_LAST], last->steady ? scheme->span - last->quantiles[LATE] : 0,
            scheme->span - run_to_peak(scheme, scheme->spares, scheme->span), last->scale);
}

rejuv_status rj_lives_measure(struct rj_scheme *scheme)
{
    for (size_t i = 0; i < RJ_FEATURES; i++)
        scheme->features[i] = (struct rj_feature){INFINITY, -INFINITY, INFINITY};
    scheme->lives = rj_scheme_take(scheme, scheme->spares + 1, sizeof *scheme->lives);
    if (!scheme->lives)
        return REJUV_ERROR_MEMORY;
    for (size_t k = 0; k <= scheme->spares; k++)
        RJ_TRY(measure_unit(scheme, k));
    find_features(scheme);
    return REJUV_OK;
}

/*
 * G is the chance that the runs of the spares left fit into the time left. None is shorter than if
 * it started at the time asked. For the sum S of such runs and any slope r > 0 (Chernoff 1952),
 *
 *     P(S < x) <= exp(r x + the sum of log E e^(-r run))
 *
 * The quantiles give that mean only for a peaked life. Any other counts as no run at all.
 */
enum {
    SLOPES = 8,
};

/* From the best slope for one run to that for 64, so that the bound is within 3% of its least. */
#define SLOPE_RATIO 0.625

#define LOG_WEIGHTLESS (-600.0) /* a factor this small, times a weight, is a normal number */

/* Sets log E e^(-r run) at each slope. */
static void transform_run(const struct rj_scheme *scheme, size_t spare, const double *slopes,
                          double *logs)
{
    const double *quantiles = scheme->lives[spare].quantiles;
    double spent = rj_time_spent(scheme->units[spare], scheme->span);
    double shortest = rj_max(quantiles[0] - spent, 0);
    double terms[RJ_QUANTILES * SLOPES];
    for (size_t j = 0; j < RJ_QUANTILES; j++) {
        /* The rule may miss half a step of the lost spares, so the next step counts as lost. */
        double excess = j > 0 && quantiles[j - 1] > spent ? quantiles[j] - spent - shortest : 0;
        for (size_t i = 0; i < SLOPES; i++)
            terms[j * SLOPES + i] = rj_max(-slopes[i] * excess, LOG_WEIGHTLESS);
    }
    scheme->kernels->exp(RJ_LENGTH(terms), terms, terms);
    double means[SLOPES] = {0};
    for (size_t j = 0; j < RJ_QUANTILES; j++)
        for (size_t i = 0; i < SLOPES; i++)
            means[i] += weights[j] * terms[j * SLOPES + i];
    scheme->kernels->log(SLOPES, means, logs);
    for (size_t i = 0; i < SLOPES; i++)
        logs[i] -= slopes[i] * shortest;
}

double rj_lives_find_latest(const struct rj_scheme *scheme, double *times)
{
    const struct rj_life *lives = scheme->lives;
    const double *last = lives[scheme->spares].quantiles;
    double log_chance = log(scheme->negligible);
    double slopes[SLOPES] = {sqrt(-2 * log_chance) * SCORE_STEP /
                             (last[MIDDLE] - last[MIDDLE - 1])};
    for (size_t i = 1; i < SLOPES; i++)
        slopes[i] = SLOPE_RATIO * slopes[i - 1];
    double logs[SLOPES] = {0};
    double sums[SLOPES] = {0};
    for (size_t k = scheme->spares; k > 0; k--) {
        if (lives[k].peaked && (k == scheme->spares || lives[k].kind != lives[k + 1].kind))
            transform_run(scheme, k, slopes, logs);
        double least = 0;
        for (size_t i = 0; i < SLOPES; i++) {
            sums[i] += lives[k].peaked ? logs[i] : 0;
            least = rj_max((log_chance - sums[i]) / slopes[i], least);
        }
        times[k - 1] = scheme->span - least;
    }
    return (double)scheme->spares * RJ_RAREST;
}
