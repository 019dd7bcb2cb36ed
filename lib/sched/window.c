/* Recurring maintenance windows. */
#include "base/logs.h"
#include "sched/scheduler.h"

#include <float.h>

rejuv_status rj_window_check(const rejuv_scheduler *scheduler, rejuv_error **error)
{
    for (size_t i = 0; i < scheduler->model->windows.count; i++)
        if (scheduler->model->windows.at[i].calendar && isnan(scheduler->origin))
            return RJ_FAIL(error, REJUV_ERROR_ARGUMENT,
                           "schedule.windows[%zu] follows the calendar, but the date of the start "
                           "is not known",
                           i);
    return REJUV_OK;
}

double rj_window_before(const rejuv_scheduler *scheduler, double time)
{
    const rejuv_model *model = scheduler->model;
    double latest = model->windows.count ? -INFINITY : time;
    for (size_t i = 0; i < model->windows.count; i++) {
        const struct rj_window *window = &model->windows.at[i];
        double start = window->calendar ? (window->start - scheduler->origin) /
                                              rejuv_time_unit_seconds(model->unit)
                                        : window->start;

        /* A time that is an edge of the window but for rounding is inside it. */
        double slack = 8 * DBL_EPSILON * (fabs(time) + fabs(start));
        double end = start + floor((time + slack - start) / window->period) * window->period +
                     window->duration;
        latest = rj_max(latest, time <= end + slack ? time : end);
    }
    return latest;
}
