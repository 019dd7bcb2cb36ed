/* Aligned columns for people. */
#ifndef TOOLS_TABLE_H
#define TOOLS_TABLE_H

#include <stddef.h>

/* Set `alignment` and zero the rest. */
struct table {
    const char *alignment; /* 'l' or 'r' for each column */
    char **cells;
    size_t count, capacity;
};

/* Adds the next cell; rows fill from left to right. */
void table_add(struct table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Prints the table and frees its cells. */
void table_print(struct table *table);

#endif
