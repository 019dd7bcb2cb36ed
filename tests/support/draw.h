/* Seeded draws that owe nothing to the library's generator. */
#ifndef TESTS_DRAW_H
#define TESTS_DRAW_H

#include <stddef.h>
#include <stdint.h>

double draw_uniform(uint64_t *state, double low, double high);
double draw_log_uniform(uint64_t *state, double low, double high);
size_t draw_index(uint64_t *state, size_t count);

#endif
