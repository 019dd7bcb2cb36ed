/* Assertions on calls and numbers. A passing check costs Check no message. */
#include "support.h"

rejuv_error *failure;

void check_contains(const char *text, const char *words, const char *file, int line)
{
    if (!text || !strstr(text, words))
        ck_abort_msg("%s:%d: \"%s\" is not in \"%.1500s\"", file, line, words,
                     text ? text : "NULL");
}

void check_outcome(rejuv_status status, rejuv_status expected, const char *words, const char *file,
                   int line)
{
    if (status != expected || (expected && rejuv_error_status(failure) != expected))
        ck_abort_msg("%s:%d: status %d, not %d: %s", file, line, (int)status, (int)expected,
                     rejuv_error_message(failure));
    check_contains(rejuv_error_message(failure), words, file, line);
    rejuv_error_free(failure);
    failure = NULL;
}

void check_close(double actual, double expected, double tolerance, const char *what,
                 const char *file, int line)
{
    if (actual != expected && !(fabs(actual / expected - 1) <= tolerance))
        ck_abort_msg("%s:%d: %s is %.17g, not %.17g: off by %.2g", file, line, what, actual,
                     expected, fabs(actual / expected - 1));
}

rejuv_dist *law(const char *json)
{
    rejuv_dist *dist = NULL;
    assert_ok(rejuv_dist_parse(quoted(json), strlen(json), NULL, &dist, &failure));
    return dist;
}

double law_value(const rejuv_dist *dist, rejuv_function function, double argument)
{
    double result;
    assert_ok(rejuv_dist_value(dist, function, argument, &result, &failure));
    return result;
}
