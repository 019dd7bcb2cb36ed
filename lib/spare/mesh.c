/*
 * An element ends wherever a law changes. A long stretch between changes is cut into equal parts,
 * as wide as the spares' densities allow. Those are halved towards whatever is narrower, and joined
 * where nothing happens. In a long gate, wide.c joins more of them.
 */
#include "spare/mesh.h"

#include "base/logs.h"
#include "spare/wide.h"

/* Halving a crowded element does not pay if more than this share of its nodes are for that. */
#define MOSTLY_CROWDING 0.8

enum {
    /* A Weibull law of shape 20 takes five for a life. With many more, the tables are faster. */
    ELEMENTS_EACH = 20,
    ELEMENTS_BESIDES = 32,
    MOST_HALVINGS = 24,
    ROOT_PARTS = 4, /* the first then has under 2% of the hand-overs */
};

static size_t most_elements(const struct rj_scheme *scheme)
{
    return ELEMENTS_BESIDES + ELEMENTS_EACH * scheme->spares;
}

static const struct rj_gauss *make_rule(const struct rj_scheme *scheme, size_t level,
                                        struct rj_beta_map map)
{
    struct rj_gauss *rule = rj_scheme_take(scheme, 1, sizeof *rule);
    if (rule)
        rj_gauss_make(rule, level, map);
    scheme->task->work += RJ_WORK_OF_NODE * rj_legendre_rules[level].count;
    return rule;
}

const struct rj_gauss *rj_mesh_rule(struct rj_scheme *scheme, double count, unsigned crowding)
{
    size_t level = rj_gauss_level(rj_min(count, RJ_MOST_NODES));
    const struct rj_gauss **rule = &scheme->rules[level][crowding - 1];
    if (!*rule)
        *rule = make_rule(scheme, level, rj_gauss_map(crowding, 1, 0));
    return *rule;
}

rejuv_status rj_mesh_append(struct rj_scheme *scheme, const struct rj_element *element)
{
    if (scheme->count == most_elements(scheme))
        return REJUV_ERROR_LIMIT;
    scheme->elements[scheme->count++] = *element;
    return REJUV_OK;
}

struct rj_element rj_mesh_parts(const struct rj_element *whole, size_t first, size_t end,
                                size_t count)
{
    double width = whole->width / (double)count;
    return (struct rj_element){
        .from = whole->from + (double)first * width,
        .to = end == count ? whole->to : whole->from + (double)end * width,
        .width = (double)(end - first) * width,
        .opens = whole->opens && first == 0,
        .closes = whole->closes && end == count,
        .wide = whole->wide,
        .fineness = whole->fineness,
    };
}

/* One over the scale of the integrands there. A product varies faster than any of its factors. */
static double rate_between(const struct rj_scheme *scheme, double from, double to)
{
    const struct rj_scale_tuning *tuning = &scheme->tuning->scale;
    double most = 0;
    double sum = 0;
    for (size_t i = 0; i < RJ_FEATURES; i++) {
        const struct rj_feature *feature = &scheme->features[i];
        double distance = rj_max(rj_max(feature->from - to, from - feature->to), 0);
        double rate = 1 / (feature->scale + tuning->grading * distance);
        most = rj_max(most, rate);
        sum += rate;
    }
    return most + tuning->other_laws * (sum - most);
}

static double nodes_for(const struct rj_scheme *scheme, const struct rj_element *element,
                        unsigned crowding)
{
    const struct rj_count_tuning *tuning = &scheme->tuning->count;
    double scales = element->width * rate_between(scheme, element->from, element->to);
    return rj_nodes_wanted(scheme, &tuning->outer, crowding,
                           scales * (1 + tuning->stretch * crowding)) +
           scheme->effort * tuning->whole * element->width / scheme->span;
}

rejuv_status rj_mesh_resolve(struct rj_scheme *scheme, struct rj_element *element,
                             const struct rj_crowding *crowding, double count)
{
    struct rj_beta_map map = rj_gauss_map(crowding->p, crowding->q, crowding->gap);
    count = RJ_BUNDLE * ceil(rj_min(count, RJ_MOST_NODES) / RJ_BUNDLE);
    element->rule = map.q == 1 && map.gap == 0 ? rj_mesh_rule(scheme, count, map.p)
                                               : make_rule(scheme, rj_gauss_level(count), map);
    if (!element->rule)
        return REJUV_ERROR_MEMORY;
    element->wide = element->wide && nodes_for(scheme, element, 0) > count;
    element->trust = rj_gauss_trust(element->rule, &scheme->tuning->margins.outer, crowding->left,
                                    crowding->right);
    element->trust.powers = !scheme->flat;
    if (element->wide && element->to <= scheme->sums.smooth_until)
        element->trust.least = scheme->sums.least;
    return rj_mesh_append(scheme, element);
}

/* What an element takes beyond the nodes that decide whether it is halved. */
static double with_extras(const struct rj_scheme *scheme, const struct rj_element *element,
                          const struct rj_crowding *crowding, double count)
{
    const struct rj_tuning *tuning = scheme->tuning;
    double extras = scheme->length * (tuning->length.start * (crowding->p > 1) +
                                      tuning->length.end * (crowding->q > 1));
    double fewest = element->opens && element->closes ? 0 : tuning->count.fewest;
    return rj_max(count + scheme->effort * extras, scheme->effort * fewest);
}

/*
 * Where hand-overs are rare, a root in G hardly counts. But its polynomial has ripples over the
 * whole element, which the estimate cannot tell from errors. So such a start gets an element of its
 * own.
 */
static bool starts_with_root(const struct rj_scheme *scheme, const struct rj_element *element,
                             const struct rj_crowding *crowding)
{
    return crowding->root && element->width == scheme->span && scheme->spares > 1 &&
           scheme->effort * crowding->left.exponent > scheme->tuning->crowding.rare;
}

/* NOLINTNEXTLINE(misc-no-recursion): MOST_HALVINGS bounds it */
static rejuv_status lay_element(struct rj_scheme *scheme, struct rj_element element, size_t depth)
{
    const struct rj_count_tuning *tuning = &scheme->tuning->count;
    struct rj_crowding crowding = rj_crowding_find(scheme, &element);
    unsigned degree = crowding.p + crowding.q - 2;
    double count = nodes_for(scheme, &element, degree);
    bool small = count <= (degree ? tuning->most_crowded : tuning->most_plain) ||
                 ((crowding.p == 1 || crowding.q == 1) &&
                  rj_nodes_wanted(scheme, &tuning->outer, degree, 0) > MOSTLY_CROWDING * count);
    bool root = starts_with_root(scheme, &element, &crowding);
    if (small && !root)
        return rj_mesh_resolve(scheme, &element, &crowding,
                               with_extras(scheme, &element, &crowding, count));
    if (depth == MOST_HALVINGS)
        return REJUV_ERROR_LIMIT;
    size_t parts = root ? ROOT_PARTS : 2;
    RJ_TRY(lay_element(scheme, rj_mesh_parts(&element, 0, 1, parts), depth + 1));
    return lay_element(scheme, rj_mesh_parts(&element, 1, parts, parts), depth + 1);
}

/* Into how many equal parts a stretch must be cut, for each to take a regular rule. */
static double parts_needed(const struct rj_scheme *scheme, const struct rj_element *whole)
{
    const struct rj_node_count *formula = &scheme->tuning->count.outer;
    if (nodes_for(scheme, whole, 0) <= scheme->tuning->count.most_plain)
        return 1;
    double from = scheme->spares > 1 ? scheme->features[RJ_FEATURE_BETWEEN].from : 0;
    double middle = (rj_min(rj_max(whole->from, from), whole->to) + whole->to) / 2;
    double scales = whole->width * rate_between(scheme, middle, middle);
    double nodes =
        formula->slope * scales + scheme->tuning->count.whole * whole->width / scheme->span;
    return rj_max(ceil(nodes / rj_max(RJ_REGULAR_NODES / scheme->effort - formula->base, 1)), 1);
}

static rejuv_status lay_wide(struct rj_scheme *scheme, struct rj_element element, double count)
{
    struct rj_crowding crowding = rj_crowding_find(scheme, &element);
    element.wide = scheme->widened = true;
    return rj_mesh_resolve(scheme, &element, &crowding, count);
}

static rejuv_status lay_stretch(struct rj_scheme *scheme, double from, double to)
{
    struct rj_element whole = {from, to, to - from, true, true, .fineness = 1};
    double needed = parts_needed(scheme, &whole);
    if (!(needed <= (double)most_elements(scheme)))
        return REJUV_ERROR_LIMIT;

    bool joins = !rj_scheme_is_even(scheme);
    size_t count = (size_t)needed;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        for (; joins && end < count; end++) {
            struct rj_element wider = rj_mesh_parts(&whole, first, end + 1, count);
            if (nodes_for(scheme, &wider, 0) > RJ_REGULAR_NODES)
                break;
        }
        struct rj_widening wide = {0, 0};
        if (scheme->sums.widens)
            wide = rj_wide_find(scheme, &whole, first, count);
        bool widens = first + wide.parts > end;
        end = widens ? first + wide.parts : end;
        struct rj_element element = rj_mesh_parts(&whole, first, end, count);
        RJ_TRY(widens ? lay_wide(scheme, element, wide.nodes) : lay_element(scheme, element, 0));
    }
    return REJUV_OK;
}

/* The first change of any law after `after`; the time asked if there is none. */
static double next_change(const struct rj_scheme *scheme, double after)
{
    double next = scheme->span;
    for (size_t k = 0; k <= scheme->spares; k++) {
        const struct rj_unit *unit = scheme->units[k];
        size_t i = 0;
        while (i < unit->changes.count && unit->changes.at[i].start - scheme->seen <= after)
            i++;
        if (i < unit->changes.count)
            next = rj_min(next, unit->changes.at[i].start - scheme->seen);
    }
    return next;
}

rejuv_status rj_mesh_open(struct rj_scheme *scheme, size_t room)
{
    scheme->count = 0;
    scheme->elements = rj_scheme_take(scheme, room + 1, sizeof *scheme->elements);
    return scheme->elements ? REJUV_OK : REJUV_ERROR_MEMORY;
}

void rj_mesh_close(struct rj_scheme *scheme)
{
    struct rj_element *elements = scheme->elements;
    elements[0].first = 0;
    for (size_t i = 0; i < scheme->count; i++)
        elements[i + 1].first = elements[i].first + elements[i].rule->count;
}

rejuv_status rj_mesh_lay(struct rj_scheme *scheme)
{
    RJ_TRY(rj_mesh_open(scheme, most_elements(scheme)));
    double from = 0;
    while (from < scheme->span) {
        double to = next_change(scheme, from);
        RJ_TRY(lay_stretch(scheme, from, to));
        from = to;
    }
    rj_mesh_close(scheme);
    return REJUV_OK;
}
