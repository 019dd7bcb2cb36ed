/* A running timer inside the library. */
#ifndef RJ_POLICY_TIMER_H
#define RJ_POLICY_TIMER_H

#include "base/error.h"

#include <rejuv/timer.h>

#include <stdbool.h>

/* Only a change of level moves `since`, so ticks round nothing. */
struct rj_timer_state {
    double now;
    size_t level;
    double since, progress; /* then; a progress of 1 means that it fired then */
};

struct rejuv_timer {
    struct rj_timer_state state;
    double origin;        /* time 0 in seconds since 1970, or NaN */
    uint64_t fingerprint; /* of the policy or the table */
    rejuv_time_unit unit;
    size_t count;
    double intervals[];
};

rejuv_status rj_timer_check_level(const rejuv_timer *timer, size_t level, rejuv_error **error);

#endif
