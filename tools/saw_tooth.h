/* The picture of a plan: reliability over time, with the threshold, events and rejuvenations. */
#ifndef TOOLS_SAW_TOOTH_H
#define TOOLS_SAW_TOOTH_H

#include "output.h"
#include "plot.h"

/* Zeroed at first, but for `step` and `reached`. */
struct saw_tooth {
    double step;    /* between points */
    double reached; /* the time up to which it is drawn */
    size_t count, mark_count;
    double *times, *values;
    struct plot_mark *marks;
};

/* Draws the scheduler's present curve on to `until`. */
rejuv_status saw_tooth_extend(struct saw_tooth *picture, const rejuv_scheduler *scheduler,
                              double until, rejuv_error **error);

/* The label is the two words; the second may be NULL. */
void saw_tooth_mark(struct saw_tooth *picture, enum plot_mark_kind kind, double at,
                    const char *first, const char *second);

/* Returns the exit status. */
int saw_tooth_write(struct saw_tooth *picture, const rejuv_model *model, const char *path);
void saw_tooth_clear(struct saw_tooth *picture);

#endif
