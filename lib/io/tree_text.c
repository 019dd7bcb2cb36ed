/* Writes a tree as Galileo or as Graphviz DOT. */
#include "base/number.h"
#include "tree/tree.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef rejuv_status writer(FILE *out, const rejuv_tree *tree, rejuv_error **error);

static rejuv_status write_text(writer *write, const rejuv_tree *tree, char **text,
                               rejuv_error **error)
{
    RJ_TRY(rj_tree_check_finished(tree, error));
    char *buffer = NULL;
    size_t size;
    FILE *out = open_memstream(&buffer, &size);
    if (!out)
        return RJ_FAIL_MEMORY(error);
    locale_t previous = rj_locale_enter();
    rejuv_status status = write(out, tree, error);
    rj_locale_leave(previous);
    bool cut = ferror(out);
    if ((fclose(out) != 0 || cut || !buffer) && !status)
        status = RJ_FAIL_MEMORY(error);
    if (status)
        free(buffer);
    else
        *text = buffer;
    return status;
}

static void put_number(FILE *out, const char *key, double number)
{
    fprintf(out, " %s=%.*g", key, rj_number_digits(number, 15), number);
}

/* The pace at which `standby` is `law` slowed down; NaN if it is not. */
static double dormancy(const rejuv_dist *law, const rejuv_dist *standby)
{
    if (!standby || standby->law != law->law)
        return standby ? NAN : 0;
    const double *active = law->parameters;
    const double *waiting = standby->parameters;
    if (law->law == &rj_lognormal)
        return active[1] == waiting[1] ? exp(active[0] - waiting[0]) : NAN;
    size_t rate = law->parameter_count - 1;
    return rate == 0 || active[0] == waiting[0] ? waiting[rate] / active[rate] : NAN;
}

/* Returns what Galileo cannot say, or NULL. */
static const char *put_event(FILE *out, const rejuv_tree *tree, size_t node)
{
    const struct rj_component *spec = &tree->components.at[tree->nodes.at[node].first];
    const rejuv_dist *law = rj_tree_lifetime(tree, node);
    const double *parameters = law->parameters;
    if (spec->level_count > 1 || spec->covariates.count)
        return "levels of usage or covariates";
    if (law->law == &rj_constant) {
        put_number(out, "prob", parameters[0]);
    } else if (law->law == &rj_exponential) {
        put_number(out, "lambda", parameters[0]);
    } else if (law->law == &rj_gamma && parameters[0] == floor(parameters[0])) {
        put_number(out, "lambda", parameters[1]);
        put_number(out, "phases", parameters[0]);
    } else if (law->law == &rj_weibull) {
        put_number(out, "shape", parameters[0]);
        put_number(out, "rate", 1 / parameters[1]);
    } else if (law->law == &rj_lognormal) {
        put_number(out, "mean", parameters[0]);
        put_number(out, "stddev", parameters[1]);
    } else {
        return "a law that is not exponential, Erlang, Weibull or lognormal";
    }
    double dorm = dormancy(law, spec->standby);
    if (!(dorm <= 1) && tree->ties[node].head != RJ_NONE)
        return "a standby law that is not its lifetime law at a slower pace";
    fprintf(out, " dorm=%.15g", dorm <= 1 ? dorm : 1);
    return NULL;
}

static void put_gate(FILE *out, const rejuv_tree *tree, size_t gate)
{
    const struct rj_node *node = &tree->nodes.at[gate];
    if (node->kind == RJ_VOTE)
        fprintf(out, " %zuof%zu", rj_gate_quorum(node), node->count);
    else if (node->kind == RJ_PDEP)
        put_number(out, "pdep", node->parameter);
    else
        fprintf(out, " %s", strcmp(node->type->name, "ssp") ? node->type->name : "wsp");
    for (size_t i = 0; i < node->count; i++)
        fprintf(out, " \"%s\"", rj_tree_name(tree, rj_tree_input(tree, gate, i)));
}

static rejuv_status write_galileo(FILE *out, const rejuv_tree *tree, rejuv_error **error)
{
    fprintf(out, "toplevel \"%s\";\n", rejuv_tree_top(tree));
    for (int events = 0; events < 2; events++) {
        for (size_t node = 0; node < tree->nodes.count; node++) {
            const char *name = rj_tree_name(tree, node);
            const char *lack = strpbrk(name, "\"\r\n") ? "a quote or line break in its name" : NULL;
            if ((tree->nodes.at[node].kind == RJ_COMPONENT) != events)
                continue;
            fprintf(out, "\"%s\"", name);
            if (!events)
                put_gate(out, tree, node);
            else if (!lack)
                lack = put_event(out, tree, node);
            if (lack)
                return RJ_FAIL(error, REJUV_ERROR_UNSUPPORTED,
                               "\"%.200s\" has %s, which Galileo cannot express", name, lack);
            fputs(";\n", out);
        }
    }
    return REJUV_OK;
}

rejuv_status rejuv_tree_to_galileo(const rejuv_tree *tree, char **text, rejuv_error **error)
{
    RJ_REQUIRE(tree);
    RJ_REQUIRE(text);
    return write_text(write_galileo, tree, text, error);
}

static void put_label(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            fprintf(out, "\\%c", *text);
        else if (*text == '&')
            fputs("&amp;", out);
        else
            fputc((unsigned char)*text < ' ' ? ' ' : *text, out);
    }
}

static void put_dot_node(FILE *out, const rejuv_tree *tree, size_t index)
{
    const struct rj_node *node = &tree->nodes.at[index];
    fprintf(out, "  n%zu [label=\"", index);
    put_label(out, rj_tree_name(tree, index));
    if (node->kind == RJ_COMPONENT) {
        const rejuv_dist *law = rj_tree_lifetime(tree, index);
        fprintf(out, "\\n%s", law->law->name);
        for (size_t i = 0; i < law->parameter_count; i++)
            fprintf(out, " %g", law->parameters[i]);
    } else {
        fprintf(out, "\\n%s", node->type->name);
        if (node->type->parameter)
            fprintf(out, " %g", node->parameter);
    }
    const char *shape = node->kind == RJ_COMPONENT ? "ellipse" : "box";
    fprintf(out, "\", shape=%s%s];\n", rj_is_constraint(node->kind) ? "box, style=dashed" : shape,
            index == tree->top ? ", peripheries=2" : "");
}

static rejuv_status write_dot(FILE *out, const rejuv_tree *tree, rejuv_error **error)
{
    (void)error;
    fputs("digraph tree {\n  ordering=out;\n", out);
    for (size_t node = 0; node < tree->nodes.count; node++)
        put_dot_node(out, tree, node);
    for (size_t gate = 0; gate < tree->nodes.count; gate++) {
        enum rj_kind kind = tree->nodes.at[gate].kind;
        for (size_t i = 0; i < tree->nodes.at[gate].count; i++) {
            fprintf(out, "  n%zu -> n%zu", gate, rj_tree_input(tree, gate, i));
            if (rj_is_dependency(kind))
                fputs(i ? " [style=dashed]" : " [style=dashed, dir=back, label=trigger]", out);
            else if (kind == RJ_SSP || kind == RJ_SEQ || rj_is_priority(kind))
                fprintf(out, " [label=%zu]", i + 1);
            fputs(";\n", out);
        }
    }
    fputs("}\n", out);
    return REJUV_OK;
}

rejuv_status rejuv_tree_to_dot(const rejuv_tree *tree, char **text, rejuv_error **error)
{
    RJ_REQUIRE(tree);
    RJ_REQUIRE(text);
    return write_text(write_dot, tree, text, error);
}
