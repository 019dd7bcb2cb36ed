/*
 * Blocks are kept for as long as the evaluation lasts. Equal spares share them, and a finer mesh
 * keeps those of the elements that it keeps. A cold spare's run does not depend on when it starts,
 * so there equal elements share them too, and the work does not grow with the time asked.
 */
#include "spare/operator.h"

#include "base/logs.h"

#include <float.h>
#include <string.h>

/* What rounding makes of equal distances, as a share of the time at which they end. */
#define SAME_TIME (8 * DBL_EPSILON)

#define MASS_MARGIN 2.0 /* a finer mesh changes a mass by far less than this factor */

enum {
    BUCKETS = 16,
};

/* A block, and what its target must be like. */
struct entry {
    struct entry *next;
    const struct rj_element *target; /* the first that it was built for */
    double distance, fineness;
    struct rj_block block;
};

/* The rows of a spare's matrix that belong to one element. */
struct rj_source {
    /* How much later a run fails than that of a cold spare from the element's start. */
    double least_lag, most_lag;

    double mass; /* the most that a hand-over may have on the element, for these rows to serve it */

    struct entry *entries[BUCKETS]; /* by how many elements later their target is */
    struct rj_runs runs;
};

static struct rj_source *new_source(const struct rj_scheme *scheme, size_t spare,
                                    const struct rj_element *element, double mass)
{
    struct rj_source *source = rj_scheme_take(scheme, 1, sizeof *source);
    if (!source)
        return NULL;
    memset(source->entries, 0, sizeof source->entries);
    source->mass = mass;
    const struct rj_unit *unit = scheme->units[spare];
    rj_runs_start(scheme, spare, element, true, &source->runs);
    double least = INFINITY;
    double most = -INFINITY;
    double slowness = 1 / unit->first.pace;
    for (size_t i = 0; i < element->rule->count; i++) {
        double lag = element->width * element->rule->shares[i] -
                     slowness * (source->runs.ages[i] - unit->first.age);
        least = rj_min(least, lag);
        most = rj_max(most, lag);
    }
    source->least_lag = least;
    source->most_lag = most;
    return source;
}

/* Whether a spare's rows are the same for an element and the next. */
static bool repeats(const struct rj_scheme *scheme, size_t spare, const struct rj_element *element)
{
    return !scheme->units[spare]->standby && scheme->lives[spare].steady &&
           element + 1 < scheme->elements + scheme->count &&
           rj_elements_alike(element, element + 1);
}

/* In a long gate, rows that serve a single hand-over need only the digits that its mass does. */
static double mass_served(const struct rj_scheme *scheme, size_t spare,
                          const struct rj_element *element, double mass)
{
    const struct rj_life *life = &scheme->lives[spare];
    bool shared = scheme->length == 0 || (spare > 1 && life[-1].kind == life->kind) ||
                  life[1].kind == life->kind || repeats(scheme, spare, element);
    return shared ? 1 : rj_min(MASS_MARGIN * mass, 1);
}

static struct rj_source *source_of(const struct rj_scheme *scheme, size_t spare,
                                   struct rj_element *element, double mass)
{
    const struct rj_life *life = &scheme->lives[spare];
    if (!element->sources) {
        size_t kinds = scheme->lives[scheme->spares - 1].kind + 1;
        element->sources = rj_scheme_take(scheme, kinds, sizeof(struct rj_source *));
        if (!element->sources)
            return NULL;
        memset(element->sources, 0, kinds * sizeof(struct rj_source *));
    }
    struct rj_source **source = &element->sources[life->kind];
    if (!*source && element > scheme->elements && element[-1].sources &&
        repeats(scheme, spare, element - 1)) {
        struct rj_source *before = element[-1].sources[life->kind];
        *source = before && before->mass == 1 ? before : NULL;
    }
    if (!*source)
        *source = new_source(scheme, spare, element, mass_served(scheme, spare, element, mass));
    return *source;
}

static rejuv_status find_block(struct rj_scheme *scheme, struct rj_source *source,
                               const struct rj_element *from, struct rj_element *target,
                               const struct rj_block **block)
{
    struct entry **bucket = &source->entries[(size_t)(target - from) % BUCKETS];
    double distance = target->from - from->from;
    struct entry *entry = *bucket;
    while (entry && !(fabs(entry->distance - distance) <= SAME_TIME * target->to &&
                      rj_elements_alike(entry->target, target) &&
                      entry->block.clipped * source->mass <= scheme->negligible &&
                      (entry->fineness == target->fineness || !entry->block.inner)))
        entry = entry->next;
    if (!entry) {
        entry = rj_scheme_take(scheme, 1, sizeof *entry);
        if (!entry)
            return REJUV_ERROR_MEMORY;
        *entry = (struct entry){
            .next = *bucket,
            .target = target,
            .distance = distance,
            .fineness = target->fineness,
        };
        RJ_TRY(rj_block_build(scheme, &source->runs, source->mass, from, target, &entry->block));
        *bucket = entry;
    }
    *block = &entry->block;
    return REJUV_OK;
}

/* Leaves out the elements that so few runs reach that it does not count. */
static void narrow(struct rj_scheme *scheme, const struct rj_source *source,
                   struct rj_spare_passage *passage)
{
    const struct rj_element *elements = scheme->elements;
    size_t own = passage->first;
    size_t end = passage->end;
    struct rj_range range = rj_life_range(source->runs.life, scheme->negligible / passage->mass);
    double from = elements[own].from + source->least_lag + range.from;
    double to = elements[own].from + source->most_lag + range.to;
    while (passage->first < end && elements[passage->first].to < from)
        passage->first++;
    passage->end = passage->first + (passage->first == own);
    while (passage->end < end && elements[passage->end].from < to)
        passage->end++;
    scheme->neglected +=
        passage->mass * range.beyond * ((passage->first > own) + (passage->end < end));
}

rejuv_status rj_operator_follow(struct rj_scheme *scheme, size_t spare, size_t element,
                                struct rj_spare_passage *passage)
{
    struct rj_element *elements = scheme->elements;
    struct rj_source *source = source_of(scheme, spare, &elements[element], passage->mass);
    if (!source)
        return REJUV_ERROR_MEMORY;
    passage->first = element;
    if (scheme->lives[spare].steady)
        narrow(scheme, source, passage);
    passage->blocks =
        rj_scheme_take(scheme, passage->end - passage->first, sizeof(const struct rj_block *));
    if (!passage->blocks)
        return REJUV_ERROR_MEMORY;
    for (size_t i = passage->first; i < passage->end; i++) {
        const struct rj_block **block = &passage->blocks[i - passage->first];
        RJ_TRY(find_block(scheme, source, &elements[element], &elements[i], block));
        elements[i].full |= (*block)->full;
        scheme->neglected += passage->mass * (*block)->clipped;
    }
    return REJUV_OK;
}
