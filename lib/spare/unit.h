/*
 * A running copy of some software. Its state is its accumulated hazard: when its law changes, it
 * goes on from the age at which the new law has the same hazard (Carberry, Rahme and Xu, eq. 17).
 */
#ifndef RJ_SPARE_UNIT_H
#define RJ_SPARE_UNIT_H

#include "base/array.h"
#include "base/logs.h"
#include "dist/dist.h"

/* Ages stop here, so that sums of them stay finite. */
#define RJ_OLDEST RJ_HUGE

/* The law that a unit follows while active, from `start` until the next phase. */
struct rj_phase {
    double start;
    const rejuv_dist *law; /* not owned */
    double pace;           /* age per unit of time: covariates speed a law up or slow it down */

    /* At `start`, had the unit been active since it was last seen. */
    double age, gained;
};

/* How far a unit has aged. Where a rounded hazard would lose its age, the other two keep it. */
struct rj_wear {
    double hazard;
    double log_tiny_hazard; /* see rj_dist_log_tiny_hazard() */
    struct rj_exact_age exact;
};

/* A unit as it was last seen, at first.start, and the changes of its law since. */
struct rj_unit {
    const rejuv_dist *standby; /* not owned; NULL if it does not age while waiting */

    /* Its wear when it was seen. Beside a log_tiny_hazard, `hazard` is 0. */
    double hazard, log_tiny_hazard;
    struct rj_exact_age exact;

    double standby_age; /* at which its standby law has that hazard */
    bool failed;
    uint32_t failure_order; /* of a failed unit: how many failed before it */
    struct rj_phase first;
    RJ_ARRAY(struct rj_phase) changes;
};

/* New at time 0. */
struct rj_unit rj_unit_fresh(const rejuv_dist *law, double pace, const rejuv_dist *standby);

static inline const struct rj_phase *rj_unit_phase(const struct rj_unit *unit, size_t index)
{
    return index ? &unit->changes.at[index - 1] : &unit->first;
}

/* The index of the last phase that starts before `time`, or 0. */
size_t rj_unit_phase_before(const struct rj_unit *unit, double time);

/* That phase itself. */
static inline const struct rj_phase *rj_unit_phase_until(const struct rj_unit *unit, double time)
{
    return rj_unit_phase(unit, rj_unit_phase_before(unit, time));
}

/* The age at `time` of a unit that has been active through the phase. */
static inline double rj_phase_age(const struct rj_phase *phase, double time)
{
    return phase->age + phase->pace * (time - phase->start);
}

/* Whether any of its laws calls back. */
bool rj_unit_calls_back(const struct rj_unit *unit);

/* The hazard gained between being seen and `time`, if active or waiting all along. */
double rj_unit_active_gain(const struct rj_unit *unit, double time);
double rj_unit_standby_gain(const struct rj_unit *unit, double time);

static inline struct rj_wear rj_unit_seen_wear(const struct rj_unit *unit)
{
    return (struct rj_wear){unit->hazard, unit->log_tiny_hazard, unit->exact};
}

/* The wear of a unit that has `hazard` by `time`, if active or waiting all along. */
struct rj_wear rj_unit_wear(const struct rj_unit *unit, bool active, double time, double hazard);

/* The age at which `law` has accumulated `hazard`; finite. */
double rj_age_at(const rejuv_dist *law, double hazard);

/* The age at which `law` has the hazard with which the unit was seen. */
double rj_unit_seen_age(const struct rj_unit *unit, const rejuv_dist *law);

/* Whether two units behave the same until the first change of either's law: if active, or at all.
 */
bool rj_units_alike_active(const struct rj_unit *a, const struct rj_unit *b);
bool rj_units_alike(const struct rj_unit *a, const struct rj_unit *b);

/*
 * For hand-overs `waits` after the unit was seen, at most RJ_BATCH and all within the phase: its
 * ages on taking over, and unless `skipped` is NULL, the chances that it has failed waiting.
 */
void rj_unit_take_over(const struct rj_unit *unit, const struct rj_phase *phase, size_t count,
                       const double *waits, double *ages, double *skipped);

/* Starts a phase, not before the latest. The caller has reserved room for one more change. */
void rj_unit_change(struct rj_unit *unit, double time, const rejuv_dist *law, double pace);

/* The unit is seen at `time` with `wear`. Changes after that time stay. */
void rj_unit_see(struct rj_unit *unit, double time, struct rj_wear wear);

#endif
