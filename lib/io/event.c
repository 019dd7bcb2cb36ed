/* One line of an event stream. */
#include "io/json.h"
#include "sched/scheduler.h"

#include <rejuv/event.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum kind {
    USAGE,
    SAMPLE,
    TICK,
    RESTART,
    FAILURE,
    REJUVENATED,
};

static const char *const kinds[] = {"usage",   "sample",      "tick", "restart",
                                    "failure", "rejuvenated", NULL};

/* A sample's other keys are its metrics. */
static const char *const keys[][5] = {
    [USAGE] = {"time", "event", "component", "level", NULL},
    [SAMPLE] = {"time", "event", "component", NULL},
    [TICK] = {"time", "event", NULL},
    [RESTART] = {"time", "event", "component", NULL},
    [FAILURE] = {"time", "event", "component", NULL},
    [REJUVENATED] = {"time", "event", "target", NULL},
};

struct rejuv_event {
    struct rj_json_document document; /* holds the strings */
    size_t kind;
    double time;
    bool is_stamp;
    const char *subject, *level;
    RJ_ARRAY(const char *) metrics;
    RJ_ARRAY(double) values;
    char source[];
};

static rejuv_status read_metrics(const struct rj_json *root, rejuv_event *event,
                                 rejuv_error **error)
{
    const char *key;
    json_t *value;
    if (!RJ_RESERVE(event->metrics, json_object_size(root->value)) ||
        !RJ_RESERVE(event->values, json_object_size(root->value)))
        return RJ_FAIL_MEMORY(error);
    json_object_foreach(root->value, key, value) {
        if (rj_name_index(key, keys[SAMPLE], 3) != RJ_NONE)
            continue;
        struct rj_json place = {root->document, root, key, 0, value};
        RJ_TRY(rj_json_number(&place, &event->values.at[event->values.count++], error));
        event->metrics.at[event->metrics.count++] = key;
    }
    return REJUV_OK;
}

static rejuv_status read_event(rejuv_event *event, rejuv_error **error)
{
    struct rj_json root = rj_json_root(&event->document);
    RJ_TRY(rj_json_expect(&root, JSON_OBJECT, error));
    struct rj_json place = rj_json_member(&root, "event");
    RJ_TRY(rj_json_choice(&place, kinds, &event->kind, error));
    RJ_TRY(event->kind == SAMPLE ? read_metrics(&root, event, error)
                                 : rj_json_object(&root, keys[event->kind], error));
    place = rj_json_member(&root, "time");
    RJ_TRY(rj_json_time(&place, &event->time, &event->is_stamp, error));
    if (event->kind == TICK)
        return REJUV_OK;
    place = rj_json_member(&root, keys[event->kind][2]);
    if (place.value || event->kind != REJUVENATED)
        RJ_TRY(rj_json_string(&place, &event->subject, error));
    place = rj_json_member(&root, "level");
    return event->kind == USAGE ? rj_json_string(&place, &event->level, error) : REJUV_OK;
}

rejuv_status rejuv_event_parse(const char *text, size_t size, const char *source, size_t line,
                               rejuv_event **event, rejuv_error **error)
{
    RJ_REQUIRE(text);
    RJ_REQUIRE(event);
    source = source ? source : "<events>";
    rejuv_event *made = calloc(1, sizeof *made + strlen(source) + 1);
    if (!made)
        return RJ_FAIL_MEMORY(error);
    memcpy(made->source, source, strlen(source) + 1);
    rejuv_status status = rj_json_parse(made->source, line, text, size, &made->document, error);
    if (status) {
        free(made);
        return status;
    }
    status = read_event(made, error);
    if (status)
        rejuv_event_free(made);
    else
        *event = made;
    return status;
}

void rejuv_event_free(rejuv_event *event)
{
    if (!event)
        return;
    rj_json_close(&event->document);
    free(event->metrics.at);
    free(event->values.at);
    free(event);
}

const char *rejuv_event_kind(const rejuv_event *event)
{
    return event ? kinds[event->kind] : NULL;
}

const char *rejuv_event_subject(const rejuv_event *event)
{
    return event ? event->subject : NULL;
}

static rejuv_status blame(const rejuv_event *event, rejuv_status status, rejuv_error **error)
{
    struct rj_json root = rj_json_root(&event->document);
    return rj_json_blame(&root, status, error);
}

rejuv_status rejuv_event_time(const rejuv_event *event, const rejuv_scheduler *scheduler,
                              double *time, rejuv_error **error)
{
    RJ_REQUIRE(event);
    RJ_REQUIRE(scheduler);
    RJ_REQUIRE(time);
    *time = event->time;
    if (!event->is_stamp)
        return REJUV_OK;
    const char *cause =
        scheduler->model->unit == REJUV_NO_UNIT ? "a time stamp needs a model with a \"time_unit\""
        : isnan(scheduler->origin) && scheduler->now > 0
            ? "a time stamp follows plain times, and the date of the start is not known"
            : NULL;
    if (cause)
        return blame(event, RJ_FAIL(error, REJUV_ERROR_INPUT, "%s", cause), error);
    *time = isnan(scheduler->origin) ? 0
                                     : (event->time - scheduler->origin) /
                                           rejuv_time_unit_seconds(scheduler->model->unit);
    return REJUV_OK;
}

static rejuv_status dispatch(const rejuv_event *event, rejuv_scheduler *scheduler, double time,
                             rejuv_error **error)
{
    switch (event->kind) {
    case USAGE:
        return rejuv_scheduler_usage(scheduler, time, event->subject, event->level, error);
    case SAMPLE:
        return rejuv_scheduler_sample(scheduler, time, event->subject, event->values.count,
                                      event->metrics.at, event->values.at, error);
    case RESTART:
        return rejuv_scheduler_restarted(scheduler, time, event->subject, error);
    case FAILURE:
        return rejuv_scheduler_failed(scheduler, time, event->subject, error);
    case REJUVENATED:
        return rejuv_scheduler_rejuvenated(scheduler, time, event->subject, error);
    default:
        return rejuv_scheduler_tick(scheduler, time, error);
    }
}

rejuv_status rejuv_event_apply(const rejuv_event *event, rejuv_scheduler *scheduler,
                               rejuv_error **error)
{
    double time;
    RJ_TRY(rejuv_event_time(event, scheduler, &time, error));
    RJ_TRY(blame(event, dispatch(event, scheduler, time, error), error));
    if (event->is_stamp && isnan(scheduler->origin))
        scheduler->origin = event->time;
    return REJUV_OK;
}

rejuv_status rejuv_event_replay(const rejuv_event *event, rejuv_scheduler *scheduler,
                                rejuv_plan *plan, rejuv_error **error)
{
    RJ_REQUIRE(plan);
    double time;
    RJ_TRY(rejuv_event_time(event, scheduler, &time, error));

    /* A change of law cannot move a deadline before it, so most can do without a plan of their own.
     * It can move a choice of window, though. A rejuvenation reported on time is not one more. */
    bool can_wait = event->kind <= TICK && scheduler->model->windows.count == 0;
    double until = event->kind == REJUVENATED ? nextafter(time, 0) : time;
    rejuv_status verdict = REJUV_OK;
    if (!can_wait && time >= scheduler->now && time > 0)
        verdict = blame(event, rejuv_scheduler_carry_out(scheduler, until, plan, error), error);
    if (verdict && verdict != REJUV_ERROR_TOLERANCE)
        return verdict;
    RJ_TRY(rejuv_event_apply(event, scheduler, error));
    return verdict;
}
