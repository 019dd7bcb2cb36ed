/*
 * Carries the masses of the hand-overs forwards through the spares' matrices, and then G backwards.
 * The masses tell where G is needed at all, and how an error in it changes the result (Becker and
 * Rannacher 2001). So each element is charged its own effect on that:
 *
 * - the error of its rule on mass times G,
 * - the product of what the polynomials through each of the two leave out,
 * - and the errors of the rules on a spare's density within it.
 */
#include "spare/propagate.h"

#include "base/logs.h"
#include "spare/operator.h"

#include <float.h>
#include <string.h>

/* Of a stage, as a share of an element's mass times its G: those at the nodes average out. */
#define ROUNDING (4 * DBL_EPSILON)

#define SMALL_CHARGE 1e-3 /* a share of the tolerance that is not worth a second opinion */

#define LEAST_CHANCE 1e-160 /* G starts from this, so that no product with it underflows */

enum {
    FEW_ELEMENTS = 6, /* on which a bound for the hand-overs saves less than it costs */
};

struct hand_over {
    size_t first, end;                 /* the elements on which it has mass */
    double *masses;                    /* at their nodes */
    struct rj_spare_passage *passages; /* from each of them */
};

static double *masses_on(const struct rj_scheme *scheme, const struct hand_over *hand_over,
                         size_t element)
{
    return hand_over->masses +
           (scheme->elements[element].first - scheme->elements[hand_over->first].first);
}

/* Takes the memory for a hand-over whose elements are set, and clears its masses. */
static rejuv_status open_hand_over(const struct rj_scheme *scheme, struct hand_over *hand_over)
{
    hand_over->first = hand_over->first < hand_over->end ? hand_over->first : hand_over->end;
    size_t nodes =
        scheme->elements[hand_over->end].first - scheme->elements[hand_over->first].first;
    hand_over->masses = rj_scheme_take(scheme, nodes, sizeof *hand_over->masses);
    hand_over->passages =
        rj_scheme_take(scheme, hand_over->end - hand_over->first, sizeof *hand_over->passages);
    if (!hand_over->masses || !hand_over->passages)
        return REJUV_ERROR_MEMORY;
    memset(hand_over->masses, 0, nodes * sizeof *hand_over->masses);
    return REJUV_OK;
}

static void weigh_primary(const struct rj_scheme *scheme, const struct rj_element *element,
                          double *masses)
{
    const struct rj_unit *primary = scheme->units[0];
    const struct rj_gauss *rule = element->rule;
    const struct rj_phase *phase = rj_phase_within(scheme, primary, element);
    double age =
        phase->age + phase->pace * rj_max(element->from - (phase->start - scheme->seen), 0);
    double length = phase->pace * element->width;
    double ages[RJ_MOST_NODES];
    for (size_t j = 0; j < rule->count; j++) {
        ages[j] = rj_max(age + length * rule->shares[j], DBL_MIN);
        masses[j] = length * rule->weights[j];
    }
    rj_weigh_by_density(scheme, primary, phase->law, rule->count, ages, masses);
}

static rejuv_status start(struct rj_scheme *scheme, struct hand_over *first)
{
    const struct rj_element *elements = scheme->elements;
    struct rj_range range = rj_life_range(&scheme->lives[0], scheme->negligible);
    *first = (struct hand_over){0};
    while (first->first < scheme->count && elements[first->first].to < range.from)
        first->first++;
    while (first->end < scheme->count && elements[first->end].from < range.to)
        first->end++;
    scheme->neglected = range.beyond * ((first->first > 0) + (first->end < scheme->count));
    RJ_TRY(open_hand_over(scheme, first));
    for (size_t i = first->first; i < first->end; i++)
        weigh_primary(scheme, &elements[i], masses_on(scheme, first, i));
    return REJUV_OK;
}

/* Sets the mass of a passage, which leads nowhere yet. Returns whether it counts. */
static bool weigh_passage(struct rj_scheme *scheme, const struct hand_over *hand_over,
                          size_t element)
{
    const double *masses = masses_on(scheme, hand_over, element);
    double sums[RJ_BUNDLE] = {0};
    for (size_t j = 0; j < scheme->elements[element].rule->count; j += RJ_BUNDLE)
        for (size_t k = 0; k < RJ_BUNDLE; k++)
            sums[k] += fabs(masses[j + k]);
    double mass =
        ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
    bool counts = !(mass <= scheme->negligible);
    hand_over->passages[element - hand_over->first] =
        (struct rj_spare_passage){.mass = counts ? mass : 0};
    scheme->neglected += counts ? 0 : mass;
    return counts;
}

/* Gates that take this much work are not mild, and the tables take several times theirs too. */
static bool over_budget(const struct rj_scheme *scheme)
{
    const struct rj_collocation_task *task = scheme->task;
    return task->evaluations > task->budget ||
           task->work > 2 * (scheme->spares + 1) * RJ_WORK_OF_TABLES;
}

/* Sets the passages of a hand-over, up to a time, and the elements of the one that they lead to. */
static rejuv_status follow(struct rj_scheme *scheme, size_t spare, double latest,
                           const struct hand_over *before, struct hand_over *after)
{
    const struct rj_element *elements = scheme->elements;
    size_t end = scheme->count;
    while (end > 0 && elements[end - 1].from > latest)
        end--;
    scheme->neglected += end < scheme->count ? scheme->negligible : 0;
    *after = (struct hand_over){.first = scheme->count};
    for (size_t i = before->first; i < before->end; i++) {
        struct rj_spare_passage *passage = &before->passages[i - before->first];
        if (weigh_passage(scheme, before, i) && i < end) {
            passage->end = end;
            RJ_TRY(rj_operator_follow(scheme, spare, i, passage));
        }
        if (passage->first == passage->end)
            continue;
        after->first = passage->first < after->first ? passage->first : after->first;
        after->end = passage->end > after->end ? passage->end : after->end;
        size_t nodes = elements[passage->end].first - elements[passage->first].first;
        scheme->task->work += 2 * elements[i].rule->count * nodes +
                              RJ_WORK_OF_BLOCK * (passage->end - passage->first);
        if (over_budget(scheme))
            return REJUV_ERROR_LIMIT;
    }
    return REJUV_OK;
}

/* Sets the hand-over after a spare from the one before it. */
static rejuv_status step_on(struct rj_scheme *scheme, size_t spare, double latest,
                            const struct hand_over *before, struct hand_over *after)
{
    RJ_TRY(follow(scheme, spare, latest, before, after));
    RJ_TRY(open_hand_over(scheme, after));
    for (size_t i = before->first; i < before->end; i++) {
        const struct rj_spare_passage *passage = &before->passages[i - before->first];
        const double *masses = masses_on(scheme, before, i);
        for (size_t j = passage->first; j < passage->end; j++)
            scheme->kernels->spectral->apply_transposed(
                &passage->blocks[j - passage->first]->matrix, masses, masses_on(scheme, after, j));
    }
    return REJUV_OK;
}

static rejuv_status find_masses(struct rj_scheme *scheme, struct hand_over *hand_overs)
{
    RJ_TRY(start(scheme, hand_overs));
    double *latest = NULL;
    if (scheme->spares > 2 && scheme->count > FEW_ELEMENTS && scheme->negligible > RJ_RAREST) {
        latest = rj_scheme_take(scheme, scheme->spares, sizeof *latest);
        if (!latest)
            return REJUV_ERROR_MEMORY;
        scheme->neglected += rj_lives_find_latest(scheme, latest);
    }
    for (size_t k = 1; k < scheme->spares; k++)
        RJ_TRY(
            step_on(scheme, k, latest ? latest[k] : INFINITY, &hand_overs[k - 1], &hand_overs[k]));
    return REJUV_OK;
}

/* Adds to G on an element what a passage from it leads to. */
static void step_back(const struct rj_scheme *scheme, const struct rj_spare_passage *passage,
                      const double *masses, const double *after, double *chances)
{
    for (size_t j = passage->first; j < passage->end; j++) {
        const struct rj_block *block = passage->blocks[j - passage->first];
        struct rj_element *target = &scheme->elements[j];
        double error = scheme->kernels->spectral->apply(&block->matrix, after + target->first,
                                                        masses, chances);
        *(block->inner ? &target->inner_error : &target->error) += error;
    }
}

/* The error of an element's rule on masses times G. */
static double rule_error(const struct rj_scheme *scheme, const struct rj_element *element,
                         const double *masses, const double *chances, struct rj_probe *probe)
{
    size_t last = element->rule->count - 1;
    scheme->kernels->spectral->probe(element->rule, masses, chances, probe);
    double ends[] = {fabs(masses[0] * chances[0]) + fabs(masses[1] * chances[1]),
                     fabs(masses[last] * chances[last]) +
                         fabs(masses[last - 1] * chances[last - 1])};
    return rj_gauss_error(element->rule, &element->trust, probe->sum, probe->product, ends);
}

/* Charges an element for one hand-over. Returns its sum of mass times G, and its rounding. */
static struct rj_estimate charge(const struct rj_scheme *scheme, struct rj_element *element,
                                 bool first, double small, double mass, const double *masses,
                                 const double *chances)
{
    const struct rj_estimate_tuning *margins = &scheme->tuning->margins;
    struct rj_probe probe;
    double error = rule_error(scheme, element, masses, chances, &probe);
    if (first) {
        element->error += error;
        return (struct rj_estimate){probe.sum, 0};
    }

    /*
     * Later masses come from discrete ones, and have ripples that fill the product's coefficients.
     * They are harmless where G is smooth, as its product with an even mass shows. In a wide
     * element, that holds only for sums of similar runs.
     */
    bool smooth = !element->wide || scheme->sums.similar;
    if (smooth && error > SMALL_CHARGE * scheme->task->tolerance * rj_max(probe.sum, small))
        error = rj_min(error, margins->uneven * mass *
                                  rule_error(scheme, element, element->rule->weights, chances,
                                             &(struct rj_probe){0}));
    element->error += error + margins->aliasing * (fabs(probe.values[0]) + fabs(probe.values[1])) *
                                  (fabs(probe.masses[0]) + fabs(probe.masses[1]));
    return (struct rj_estimate){
        probe.sum, ROUNDING * mass * fabs(chances[0] + chances[element->rule->count - 1])};
}

/* Sets G for a hand-over from the one after it, and returns the sum of its masses times that. */
static struct rj_estimate find_chances(struct rj_scheme *scheme, size_t index,
                                       const struct hand_over *hand_over, const double *after,
                                       double value, double *chances)
{
    struct rj_estimate sum = {0, 0};
    for (size_t i = hand_over->first; i < hand_over->end; i++) {
        struct rj_element *element = &scheme->elements[i];
        const struct rj_spare_passage *passage = &hand_over->passages[i - hand_over->first];
        const double *masses = masses_on(scheme, hand_over, i);
        double *own = chances + element->first;
        for (size_t j = 0; j < element->rule->count; j++)
            own[j] = LEAST_CHANCE;
        if (index + 1 < scheme->spares)
            step_back(scheme, passage, masses, after, own);
        else if (weigh_passage(scheme, hand_over, i))
            rj_last_chances(scheme, element, own);
        if (passage->mass == 0)
            continue;
        scheme->task->work += RJ_WORK_OF_ELEMENT;
        struct rj_estimate part =
            charge(scheme, element, index == 0, value / (double)scheme->spares, passage->mass,
                   masses, own);
        sum.value += part.value;
        sum.error += part.error;
    }
    return sum;
}

rejuv_status rj_propagate(struct rj_scheme *scheme, struct rj_estimate *result)
{
    size_t nodes = scheme->elements[scheme->count].first;
    struct hand_over *hand_overs = rj_scheme_take(scheme, scheme->spares, sizeof *hand_overs);
    double *chances = rj_scheme_take(scheme, 2 * nodes, sizeof *chances);
    if (!hand_overs || !chances)
        return REJUV_ERROR_MEMORY;
    for (size_t i = 0; i < scheme->count; i++)
        scheme->elements[i].error = scheme->elements[i].inner_error = 0;
    RJ_TRY(find_masses(scheme, hand_overs));

    *result = (struct rj_estimate){0, 0};
    for (size_t k = scheme->spares; k-- > 0;) {
        struct rj_estimate sum =
            find_chances(scheme, k, &hand_overs[k], chances + (k + 1) % 2 * nodes, result->value,
                         chances + k % 2 * nodes);
        *result = (struct rj_estimate){sum.value, result->error + sum.error};
    }
    return REJUV_OK;
}
