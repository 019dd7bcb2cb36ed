/* Prometheus's text format, version 0.0.4. */
#include "watcher.h"

#include <math.h>
#include <string.h>

void metric_begin(FILE *file, const char *name, const char *help)
{
    fprintf(file, "# HELP %s %s\n# TYPE %s gauge\n", name, help, name);
}

void metric_value(FILE *file, const char *name, const char *const *labels, double value)
{
    fputs(name, file);
    for (const char *const *label = labels; label && *label; label += 2) {
        fprintf(file, "%c%s=\"", label == labels ? '{' : ',', label[0]);
        for (const char *at = label[1]; *at; at++)
            fprintf(file, "%s%c", strchr("\\\"\n", *at) ? "\\" : "", *at == '\n' ? 'n' : *at);
        fputs(label[2] ? "\"" : "\"}", file);
    }
    if (isfinite(value))
        fprintf(file, " %.17g\n", value);
    else
        fprintf(file, " %s\n", isnan(value) ? "NaN" : value > 0 ? "+Inf" : "-Inf");
}
