#include "trees.h"

enum {
    EVENTS = 5,
    SPARES = 3
};

double exact_at(const char *text, double time, const char *method)
{
    rejuv_model *model = model_of(text);
    double value;
    ck_assert_str_eq(rejuv_analysis_method(rejuv_model_analysis(model)), method);
    assert_ok(rejuv_analysis_unreliability(rejuv_model_analysis(model), NULL, 1, &time, &value,
                                           NULL, &failure));
    rejuv_model_free(model);
    return value;
}

static const char *draw_law(uint64_t *seed, enum laws laws)
{
    double rate = 0.5 * (double)(1 + draw_index(seed, 2));
    double dorm = 0.5 * (double)draw_index(seed, 3);
    size_t kind = draw_index(seed, laws == MIXED_LAWS ? 16 : 10);
    if (kind == 0)
        return "prob=0.3";
    if (kind == 1 && laws == MIXED_LAWS)
        return format("lambda=%g phases=2 dorm=%g", 2 * rate, dorm);
    if (kind >= 14)
        return format("mean=0 stddev=%g dorm=%g", rate, dorm);
    if (kind >= 10)
        return format("shape=%g rate=%g dorm=%g", draw_uniform(seed, 0.6, 3), 1 / rate, dorm);
    return format("lambda=%g dorm=%g", rate, dorm);
}

/* Distinct names from a list, each with a space in front. */
static const char *draw_names(uint64_t *seed, const char *const *names, size_t count, size_t wanted)
{
    const char *list = "";
    for (unsigned taken = 0; wanted > 0;) {
        size_t index = draw_index(seed, count);
        if (taken >> index & 1)
            continue;
        taken |= 1U << index;
        list = format("%s %s", list, names[index]);
        wanted--;
    }
    return list;
}

const char *draw_tree(uint64_t *seed, enum laws laws)
{
    static const char *const gates[] = {"or", "and", "vot2", "pand", "por", "pand<", "por<", "and"};
    static const char *const constraints[] = {"fdep", "fdep", "pdep=0.4", "seq", "mutex"};
    static const char *const spares[] = {"s0", "s1", "s2", "subtree"};
    const char *nodes[16] = {"e0", "e1", "e2", "e3", "e4"};
    const char *components[] = {"e0", "e1", "e2", "e3", "e4", "s0", "s1", "s2", "u", "v"};
    const char *text = format("subtree %s u v;\n", draw_index(seed, 2) ? "wsp" : "or");
    size_t count = EVENTS;
    for (size_t i = 0; i < LENGTH(components); i++)
        text = format("%s%s %s;\n", text, components[i], draw_law(seed, laws));
    for (size_t i = draw_index(seed, 4); i > 0; i--) {
        nodes[count++] = format("w%zu", i);
        text = format("%sw%zu wsp p%zu%s;\np%zu %s;\n", text, i, i,
                      draw_names(seed, spares, SPARES + 1, 1 + draw_index(seed, 2)), i,
                      draw_law(seed, laws));
    }
    for (size_t i = draw_index(seed, 4); i > 0; i--, count++) {
        nodes[count] = format("g%zu", i);
        text = format("%sg%zu %s%s;\n", text, i, gates[draw_index(seed, LENGTH(gates))],
                      draw_names(seed, nodes, count, 2 + draw_index(seed, 2)));
    }
    for (size_t i = draw_index(seed, 3); i > 0; i--) {
        size_t kind = draw_index(seed, LENGTH(constraints));
        const char *inputs = kind < 3 ? draw_names(seed, components, LENGTH(components), 3)
                                      : draw_names(seed, nodes, count, 2);
        text = format("%sc%zu %s%s;\n", text, i, constraints[kind], inputs);
    }
    return format("%stoplevel top;\ntop %s%s;\n", text, gates[draw_index(seed, 4)],
                  draw_names(seed, nodes + count - 4, 4, 2 + draw_index(seed, 3)));
}

rejuv_simulation *simulation_of(const rejuv_model *model, uint64_t trials, uint64_t seed)
{
    rejuv_simulation *simulation = NULL;
    assert_ok(rejuv_simulation_new(rejuv_model_tree(model), &simulation, &failure));
    assert_ok(rejuv_simulation_set_trials(simulation, trials, seed, &failure));
    assert_ok(rejuv_simulation_set_confidence(simulation, 1 - 1e-6, &failure));
    return simulation;
}

void assert_simulated(const rejuv_simulation *simulation, double time, double value, double error,
                      const char *what)
{
    double estimate;
    double lower;
    double upper;
    assert_ok(rejuv_simulation_unreliability(simulation, NULL, 1, &time, &estimate, &lower, &upper,
                                             &failure));
    ck_assert_msg(value + error >= lower && value - error <= upper,
                  "at %g, %g (error %g) is not in [%g, %g]: %.1500s", time, value, error, lower,
                  upper, what);
}
