/* The lines of an event stream, for a timer. */
#include "io/json.h"
#include "policy/timer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    USAGE,
    TICK,
};

/* Those after TICK reset the timer. */
static const char *const kinds[] = {"usage", "tick", "restart", "failure", "rejuvenated", NULL};

/* Gives the origin that the line implies, which is the timer's if it has one. */
static rejuv_status read_time(const struct rj_json *root, const rejuv_timer *timer, double *time,
                              double *origin, rejuv_error **error)
{
    RJ_TRY(rj_json_expect(root, JSON_OBJECT, error));
    struct rj_json place = rj_json_member(root, "time");
    bool is_stamp;
    RJ_TRY(rj_json_time(&place, time, &is_stamp, error));
    *origin = timer->origin;
    if (!is_stamp)
        return REJUV_OK;
    if (timer->unit == REJUV_NO_UNIT)
        return RJ_JSON_FAIL(&place, error, "a time stamp needs a policy with a \"time_unit\"");
    if (isnan(*origin) && timer->state.now != 0)
        return RJ_JSON_FAIL(&place, error,
                            "a stamp follows plain times, and the date of the start is not known");
    if (isnan(*origin))
        *origin = *time;
    *time = (*time - *origin) / rejuv_time_unit_seconds(timer->unit);
    return REJUV_OK;
}

/* A model's levels are strings, so a sender may well write "3". */
static rejuv_status read_level(const struct rj_json *root, size_t *level, rejuv_error **error)
{
    struct rj_json place = rj_json_member(root, "level");
    const char *text = json_string_value(place.value);
    if (!text)
        return rj_json_count(&place, level, error);
    size_t digits = strspn(text, "0123456789");
    if (digits < 1 || digits > 9 || text[digits])
        return RJ_JSON_FAIL(&place, error, "a policy's levels are numbers from 0, not \"%s\"",
                            text);
    *level = strtoul(text, NULL, 10);
    return REJUV_OK;
}

static rejuv_status apply(const struct rj_json *root, rejuv_timer *timer, size_t *kind,
                          rejuv_error **error)
{
    /* There is one host, so the names that a model's events have may be there, to no effect. */
    static const char *const keys[] = {"level", "time", "event", "component", "target", NULL};
    struct rj_json event = rj_json_member(root, "event");
    double time;
    double origin;
    size_t level = timer->state.level;
    RJ_TRY(read_time(root, timer, &time, &origin, error));
    RJ_TRY(rj_json_choice(&event, kinds, kind, error));
    RJ_TRY(rj_json_object(root, *kind == USAGE ? keys : keys + 1, error));
    if (*kind == USAGE)
        RJ_TRY(read_level(root, &level, error));
    RJ_TRY(rj_json_blame(root,
                         *kind <= TICK ? rejuv_timer_set_level(timer, time, level, error)
                                       : rejuv_timer_reset(timer, time, error),
                         error));
    timer->origin = origin;
    return REJUV_OK;
}

rejuv_status rejuv_timer_feed(rejuv_timer *timer, const char *text, size_t size, const char *source,
                              size_t line, const char **kind, rejuv_error **error)
{
    RJ_REQUIRE(timer);
    RJ_REQUIRE(text);
    struct rj_json_document document;
    RJ_TRY(rj_json_parse(source ? source : "<events>", line, text, size, &document, error));
    struct rj_json root = rj_json_root(&document);
    size_t found;
    rejuv_status status = apply(&root, timer, &found, error);
    rj_json_close(&document);
    if (!status && kind)
        *kind = kinds[found];
    return status;
}

rejuv_status rejuv_timer_event_time(const rejuv_timer *timer, const char *text, size_t size,
                                    double *time, rejuv_error **error)
{
    RJ_REQUIRE(timer);
    RJ_REQUIRE(text);
    RJ_REQUIRE(time);
    struct rj_json_document document;
    RJ_TRY(rj_json_parse("<events>", 1, text, size, &document, error));
    struct rj_json root = rj_json_root(&document);
    double origin;
    rejuv_status status = read_time(&root, timer, time, &origin, error);
    rj_json_close(&document);
    return status;
}
