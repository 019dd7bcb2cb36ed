/* The one growable array. A zeroed array is empty; free(array.at) releases it. */
#ifndef RJ_BASE_ARRAY_H
#define RJ_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#define RJ_ARRAY(type)                                                                             \
    struct {                                                                                       \
        type *at; /* NOLINT(bugprone-macro-parentheses): a type */                                 \
        size_t count, capacity;                                                                    \
    }

/* Makes room for `wanted` items in all. False, with the array as it was, when out of memory. */
#define RJ_RESERVE(array, wanted)                                                                  \
    (((array).at && (wanted) <= (array).capacity) ||                                               \
     ((array).at = rj_array_grow((array).at, &(array).capacity, wanted,                            \
                                 sizeof((array).at[0])), /* NOLINT(bugprone-sizeof-expression) */  \
      (array).at && (wanted) <= (array).capacity))

/* Appends an item. False, with the array as it was, when out of memory. */
#define RJ_PUSH(array, ...)                                                                        \
    (RJ_RESERVE(array, (array).count + 1) && ((array).at[(array).count++] = (__VA_ARGS__), true))

#define RJ_LENGTH(fixed) (sizeof(fixed) / sizeof((fixed)[0]))

/* An index that stands for no item. */
#define RJ_NONE ((size_t)-1)

/* Returns the grown storage, or `items` with `*capacity` unchanged when out of memory. */
void *rj_array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size);

/* A zeroed array of fixed length, which may be 0. NULL only when out of memory. */
void *rj_array_new(size_t count, size_t item_size);

/* A copy of an array of fixed length, which may be 0. NULL only when out of memory. */
void *rj_array_copy(const void *items, size_t count, size_t item_size);

/* Orders doubles, none of them NaN, for qsort(). */
int rj_compare_doubles(const void *left, const void *right);

#endif
