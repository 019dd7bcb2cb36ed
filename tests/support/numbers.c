/* Assertions on calls and numbers, and seeded draws. A passing check costs Check no message. */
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

/* Knuth's MMIX generator, with its high bits folded down. */
double draw_uniform(uint64_t *state, double low, double high)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    uint64_t bits = (*state ^ *state >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    return low + (high - low) * ((double)(bits >> 12) + 0.5) * 0x1p-52;
}

double draw_log_uniform(uint64_t *state, double low, double high)
{
    return exp(draw_uniform(state, log(low), log(high)));
}

size_t draw_index(uint64_t *state, size_t count)
{
    return (size_t)draw_uniform(state, 0, (double)count) % count;
}

rejuv_dist *law(const char *json)
{
    rejuv_dist *dist = NULL;
    assert_ok(rejuv_dist_parse(quoted(json), strlen(json), &dist, &failure));
    return dist;
}
