#ifndef RJ_BASE_UNIT_H
#define RJ_BASE_UNIT_H

#include <rejuv/base.h>

/* The names of the time units, in the order of rejuv_time_unit, ending in NULL. */
extern const char *const rj_time_unit_names[];

#endif
