#include "base/unit.h"

#include <math.h>

const char *const rj_time_unit_names[] = {"second", "minute", "hour", "day", NULL};

const char *rejuv_time_unit_name(rejuv_time_unit unit)
{
    return (unsigned)unit <= REJUV_DAY ? rj_time_unit_names[unit] : NULL;
}

double rejuv_time_unit_seconds(rejuv_time_unit unit)
{
    static const double seconds[] = {1, 60, 3600, 86400};
    return (unsigned)unit <= REJUV_DAY ? seconds[unit] : NAN;
}
