#include "base/array.h"

#include <rejuv/base.h>

#include <stdlib.h>
#include <string.h>

void *rj_array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size)
{
    if (wanted > SIZE_MAX / 2 / item_size)
        return items;
    size_t grown = wanted > 2 * *capacity ? wanted : 2 * *capacity;
    if (grown == 0)
        grown = 1;
    void *moved = realloc(items, grown * item_size);
    if (!moved)
        return items;
    *capacity = grown;
    return moved;
}

void *rj_array_new(size_t count, size_t item_size)
{
    return calloc(count ? count : 1, item_size);
}

void *rj_array_copy(const void *items, size_t count, size_t item_size)
{
    void *copy = rj_array_new(count, item_size);
    if (copy && count)
        memcpy(copy, items, count * item_size);
    return copy;
}

int rj_compare_doubles(const void *left, const void *right)
{
    double a = *(const double *)left;
    double b = *(const double *)right;
    return (a > b) - (a < b);
}

void rejuv_text_free(char *text)
{
    free(text);
}
