/* The usage monitor: samples of metrics in, a confirmed level out. */
#ifndef RJ_SCHED_MONITOR_H
#define RJ_SCHED_MONITOR_H

#include "base/names.h"

enum {
    RJ_MONITOR_LEVELS = 16
};

/* The thresholds of one metric by level; NaN where it has none, as at level 0. */
struct rj_thresholds {
    double at[RJ_MONITOR_LEVELS];
};

struct rj_monitor {
    struct rj_names levels; /* from the lowest */
    struct rj_names metrics;
    RJ_ARRAY(struct rj_thresholds) thresholds; /* of each metric */
    bool has_own_thresholds;                   /* or still the defaults */
    size_t samples;                            /* that confirm a change; 0 if no count does */
    double duration;                           /* the same */
};

/* Sets a zeroed monitor to the defaults. The caller clears it either way. */
rejuv_status rj_monitor_init(struct rj_monitor *monitor, rejuv_error **error);
void rj_monitor_clear(struct rj_monitor *monitor);

bool rj_monitor_is_default(const struct rj_monitor *monitor);

/* As the setters of a model describe them. */
rejuv_status rj_monitor_set_levels(struct rj_monitor *monitor, size_t count,
                                   const char *const *levels, rejuv_error **error);
rejuv_status rj_monitor_set_threshold(struct rj_monitor *monitor, const char *metric,
                                      const char *level, double threshold, rejuv_error **error);

/* The level that one reading of a metric stands for. */
size_t rj_monitor_grade(const struct rj_monitor *monitor, size_t metric, double value);

/* Consecutive samples on one side of the boundary below a level. */
struct rj_streak {
    double since;
    size_t samples;
};

/*
 * Takes a sample of level `reading` while the level is `current`, and returns the level from now
 * on. `streaks` has an entry for each level but the lowest.
 */
size_t rj_monitor_confirm(const struct rj_monitor *monitor, struct rj_streak *streaks,
                          size_t current, size_t reading, double time);

#endif
