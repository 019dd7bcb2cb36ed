/* What the test programs share. Each runs in a scratch directory of its own. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include "draw.h"

#include <rejuv/rejuv.h>

#include <check.h>
#include <jansson.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

enum {
    EXIT_SKIPPED = 77 /* as Meson reads it */
};

/* Every program defines this. */
void add_tests(TCase *tests);

/* Runs a test once for each row of a table, whose index is _i. */
#define add_table_test(tests, test, table) tcase_add_loop_test(tests, test, 0, (int)LENGTH(table))

/* Runs a slow test on so many cases; if REJUV_SAMPLE is n, on an nth of them, or on none. */
#define add_long_test(tests, test, count) tcase_add_loop_test(tests, test, 0, sample_of(count))
int sample_of(int count);

/* For the last argument of calls inside assert_ok() and assert_fails(). */
extern rejuv_error *failure;

#define assert_ok(call) check_outcome(call, REJUV_OK, "", __FILE__, __LINE__)
#define assert_fails(call, status, words) check_outcome(call, status, words, __FILE__, __LINE__)

/* Relative to `expected`. */
#define assert_close(actual, expected, tolerance)                                                  \
    check_close(actual, expected, tolerance, #actual, __FILE__, __LINE__)

#define assert_contains(text, words) check_contains(text, words, __FILE__, __LINE__)

void check_outcome(rejuv_status status, rejuv_status expected, const char *words, const char *file,
                   int line);
void check_close(double actual, double expected, double tolerance, const char *what,
                 const char *file, int line);
void check_contains(const char *text, const char *words, const char *file, int line);

/* Texts that last until the test ends. */
const char *format(const char *pattern, ...) __attribute__((format(printf, 1, 2)));
const char *read_file(const char *path);

/* A law from JSON written with single quotes. The caller frees it. */
rejuv_dist *law(const char *json);

/* One of its functions, which must not fail. */
double law_value(const rejuv_dist *dist, rejuv_function function, double argument);

/* `text` with each ' turned into ". */
const char *quoted(const char *text);

/* A file of doc/examples/models. */
const char *example(const char *name);

/* Says what a check lacks. The suite then ends as skipped, unless another check fails. */
void skip_without(const char *need);

/* Each calls skip_without() where it returns false or NULL. */
bool has_program(const char *name);
bool can_run(const char *command);     /* whether a line of shell succeeds */
const char *outside(const char *name); /* a file of tests/outside-data.md */

/* For main(). */
bool skips_begin(void);
bool has_skipped(void);

/* Writes a file in the scratch directory, and returns its name. */
const char *write_file(const char *name, const char *text);

struct run {
    int status;
    const char *out, *err;
};

/* Runs a line of shell, in which `rejuv` is the command under test. */
struct run shell(const char *pattern, ...) __attribute__((format(printf, 1, 2)));

/* The output of a run that must have succeeded. The caller frees it. */
json_t *output_json(struct run run);

/* Follows a path such as "points.0.time". A number must be there. */
json_t *json_at(json_t *root, const char *path);
double number_at(json_t *root, const char *path);

#endif
