/* Models and schedulers for the tests. JSON is written with single quotes. */
#ifndef TESTS_MODELS_H
#define TESTS_MODELS_H

#include "support.h"

/* The text of an example model with `changes` merged into it; they may be NULL. */
const char *changed_example(const char *name, const char *changes);

/* The caller frees each. */
rejuv_model *model_of(const char *json);
rejuv_scheduler *scheduler_of(const char *json);

/* Applies events, separated by newlines. */
void feed(rejuv_scheduler *scheduler, const char *events);

double next_time(rejuv_scheduler *scheduler);
double unreliability_at(const rejuv_scheduler *scheduler, double time);

#endif
