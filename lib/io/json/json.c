#include "io/json/json.h"

#include "base/names.h"
#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

rejuv_status rj_json_load(const char *path, struct rj_json_document *document, rejuv_error **error)
{
    rj_text bytes;
    RJ_TRY(rj_file_read(path, RJ_MAX_JSON_SIZE, &bytes, error));
    rejuv_status status =
        rj_json_parse(rj_file_label(path), 1, bytes.at, bytes.count, document, error);
    free(bytes.at);
    return status;
}

/*
 * Jansson frees the members of an object in the order of their hashes. For tens of thousands, that
 * makes the allocator miss the cache at each, then and when it reuses them. The order of the text
 * is also that of memory.
 */
static void clear_in_order(json_t *object)
{
    for (void *first; (first = json_object_iter(object));)
        json_object_deln(object, json_object_iter_key(first), json_object_iter_key_len(first));
}

void rj_json_close(struct rj_json_document *document)
{
    const char *key;
    json_t *section;
    json_object_foreach(document->root, key, section)
        clear_in_order(section);
    json_decref(document->root);
    free(document->text.at);
}

struct rj_json rj_json_root(const struct rj_json_document *document)
{
    return (struct rj_json){.document = document, .value = document->root};
}

struct rj_json rj_json_member(const struct rj_json *object, const char *key)
{
    return (struct rj_json){object->document, object, key, 0, json_object_get(object->value, key)};
}

struct rj_json rj_json_item(const struct rj_json *array, size_t index)
{
    return (struct rj_json){array->document, array, NULL, index,
                            json_array_get(array->value, index)};
}

rejuv_status rj_json_blame(const struct rj_json *place, rejuv_status status, rejuv_error **error)
{
    if (status == REJUV_OK || status == REJUV_ERROR_MEMORY)
        return status;
    if (place->parent)
        rj_error_prefix(error, ": ");
    for (const struct rj_json *step = place; step->parent; step = step->parent) {
        if (step->key)
            rj_error_prefix(error, "%s%.200s", step->parent->parent ? "." : "", step->key);
        else
            rj_error_prefix(error, "[%zu]", step->index);
    }
    rj_error_prefix(error, "%s:%zu: ", place->document->source, rj_json_line(place));
    return status == REJUV_ERROR_ARGUMENT ? rj_error_recode(error, REJUV_ERROR_INPUT) : status;
}

static const char *type_name(json_type type)
{
    static const char *const names[] = {
        [JSON_OBJECT] = "an object", [JSON_ARRAY] = "an array", [JSON_STRING] = "a string",
        [JSON_INTEGER] = "a number", [JSON_REAL] = "a number",  [JSON_TRUE] = "true",
        [JSON_FALSE] = "false",      [JSON_NULL] = "null",
    };
    return names[type];
}

rejuv_status rj_json_expect(const struct rj_json *place, json_type type, rejuv_error **error)
{
    if (!place->value)
        return RJ_JSON_FAIL(place, error, "missing; expected %s", type_name(type));
    if (json_typeof(place->value) != type)
        return RJ_JSON_FAIL(place, error, "expected %s, not %s", type_name(type),
                            type_name(json_typeof(place->value)));
    return REJUV_OK;
}

rejuv_status rj_json_number(const struct rj_json *place, double *number, rejuv_error **error)
{
    *number = json_number_value(place->value);
    return rj_json_expect(place, JSON_REAL, error);
}

rejuv_status rj_json_positive(const struct rj_json *place, double *number, rejuv_error **error)
{
    RJ_TRY(rj_json_number(place, number, error));
    return *number > 0 ? REJUV_OK : RJ_JSON_FAIL(place, error, "must be positive, not %g", *number);
}

rejuv_status rj_json_count(const struct rj_json *place, size_t *count, rejuv_error **error)
{
    double number;
    RJ_TRY(rj_json_number(place, &number, error));
    if (number < 0 || number > 0x1p53 || number != floor(number))
        return RJ_JSON_FAIL(place, error, "must be a whole number from 0 to 2^53, not %g", number);
    *count = (size_t)number;
    return REJUV_OK;
}

rejuv_status rj_json_within(struct rj_json place, double least, double most, double *number,
                            rejuv_error **error)
{
    RJ_TRY(rj_json_number(&place, number, error));
    return *number >= least && *number <= most
               ? REJUV_OK
               : RJ_JSON_FAIL(&place, error, "%g is out of range", *number);
}

rejuv_status rj_json_flag(const struct rj_json *place, bool *flag, rejuv_error **error)
{
    *flag = json_is_true(place->value);
    return *flag ? REJUV_OK : rj_json_expect(place, JSON_FALSE, error);
}

rejuv_status rj_json_string(const struct rj_json *place, const char **string, rejuv_error **error)
{
    *string = json_string_value(place->value);
    return rj_json_expect(place, JSON_STRING, error);
}

rejuv_status rj_json_time(const struct rj_json *place, double *time, bool *is_stamp,
                          rejuv_error **error)
{
    const char *stamp = json_string_value(place->value);
    *is_stamp = stamp != NULL;
    return stamp ? rj_json_blame(place, rejuv_stamp_to_seconds(stamp, time, error), error)
                 : rj_json_number(place, time, error);
}

rejuv_status rj_json_strings(const struct rj_json *array, const char ***strings, size_t *count,
                             rejuv_error **error)
{
    RJ_TRY(rj_json_expect(array, JSON_ARRAY, error));
    *count = json_array_size(array->value);
    const char **list = rj_array_new(*count, sizeof *list);
    rejuv_status status = list ? REJUV_OK : RJ_FAIL_MEMORY(error);
    for (size_t i = 0; i < *count && !status; i++) {
        struct rj_json item = rj_json_item(array, i);
        status = rj_json_string(&item, &list[i], error);
    }
    if (status)
        free(list);
    else
        *strings = list;
    return status;
}

/* Finds `name` in a list that ends in NULL. */
static rejuv_status look_up(const char *kind, const char *name, const char *const *known,
                            size_t *index, rejuv_error **error)
{
    size_t count = 0;
    while (known[count])
        count++;
    return rj_name_choose(kind, name, known, count, index, error);
}

rejuv_status rj_json_object(const struct rj_json *place, const char *const *keys,
                            rejuv_error **error)
{
    RJ_TRY(rj_json_expect(place, JSON_OBJECT, error));
    const char *key;
    json_t *value;
    json_object_foreach(place->value, key, value) {
        size_t index;
        struct rj_json member = {place->document, place, key, 0, value};
        RJ_TRY(rj_json_blame(&member, look_up("key", key, keys, &index, error), error));
    }
    return REJUV_OK;
}

rejuv_status rj_json_choice(const struct rj_json *place, const char *const *choices, size_t *chosen,
                            rejuv_error **error)
{
    const char *name;
    RJ_TRY(rj_json_string(place, &name, error));
    return rj_json_blame(place, look_up("value", name, choices, chosen, error), error);
}

rejuv_status rj_json_format(const struct rj_json *object, size_t newest, rejuv_error **error)
{
    RJ_TRY(rj_json_expect(object, JSON_OBJECT, error));
    struct rj_json place = rj_json_member(object, "format");
    size_t format;
    RJ_TRY(rj_json_count(&place, &format, error));
    if (format < 1 || format > newest)
        return RJ_JSON_FAIL(&place, error, "this version reads formats up to %zu, not %zu", newest,
                            format);
    return REJUV_OK;
}

bool rj_json_put(json_t *object, const char *key, json_t *value)
{
    return json_object_set_new(object, key, value) == 0;
}

json_t *rj_json_put_new(json_t *object, const char *key, json_t *container)
{
    return rj_json_put(object, key, container) ? container : NULL;
}

json_t *rj_json_plain(double number)
{
    return fabs(number) <= 0x1p53 && number == floor(number) ? json_integer((json_int_t)number)
                                                             : json_real(number);
}

/* NOLINTNEXTLINE(misc-no-recursion): we built the document, and it is a few levels deep */
static int digits_needed(json_t *value, int digits)
{
    const char *key;
    size_t index;
    json_t *inner;
    json_object_foreach(value, key, inner)
        digits = digits_needed(inner, digits);
    json_array_foreach(value, index, inner)
        digits = digits_needed(inner, digits);
    if (!json_is_real(value) || digits == DBL_DECIMAL_DIG)
        return digits;
    return rj_number_digits(json_real_value(value), digits);
}

rejuv_status rj_json_dump(json_t *root, size_t flags, char **text, rejuv_error **error)
{
    if (!root)
        return RJ_FAIL_MEMORY(error);
    fenv_t host;
    rj_fenv_enter(&host);
    locale_t previous = rj_locale_enter();
    flags |= (size_t)JSON_REAL_PRECISION(digits_needed(root, DBL_DIG));

    /* Not json_dumps(), whose memory belongs to whatever allocator the host gave Jansson. */
    size_t size = json_dumpb(root, NULL, 0, flags);
    char *written = size ? calloc(size + 1, 1) : NULL;
    bool whole = written && json_dumpb(root, written, size, flags) == size;
    rj_locale_leave(previous);
    rj_fenv_leave(&host);
    json_decref(root);
    if (!whole) {
        free(written);
        return RJ_FAIL_MEMORY(error);
    }
    *text = written;
    return REJUV_OK;
}
