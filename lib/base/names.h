/* The one name table: strings numbered in order of arrival. A zeroed table is empty. */
#ifndef RJ_BASE_NAMES_H
#define RJ_BASE_NAMES_H

#include "base/array.h"

#include <rejuv/base.h>

struct rj_names {
    RJ_ARRAY(char *) list;
    struct rj_name_slot *slots; /* open addressing */
    size_t slot_count;
};

/* The index of `name`, or RJ_NONE. */
size_t rj_names_find(const struct rj_names *names, const char *name);

/* The index of `name`, which is copied in if it is new. RJ_NONE when out of memory. */
size_t rj_names_add(struct rj_names *names, const char *name);

/* Forgets the latest names, down to the first `count`. */
void rj_names_truncate(struct rj_names *names, size_t count);

/* Forgets one name. The last takes its index. */
void rj_names_remove(struct rj_names *names, size_t index);

void rj_names_clear(struct rj_names *names);

/* The index of `name` in a plain list, or RJ_NONE. */
size_t rj_name_index(const char *name, const char *const *known, size_t count);

/* The same for a name that must be there: any other is a bad argument, an unknown `kind`. */
rejuv_status rj_name_choose(const char *kind, const char *name, const char *const *known,
                            size_t count, size_t *index, rejuv_error **error);

/* Whether one is likely to be a slip for the other. */
bool rj_names_are_alike(const char *a, const char *b);

/* Says that `name` is an unknown `kind`, and suggests the nearest of the known names. */
void rj_error_unknown(rejuv_error **error, rejuv_status status, const char *kind, const char *name,
                      const char *const *known, size_t count);

#define RJ_FAIL_UNKNOWN(error, status, ...)                                                        \
    (rj_error_unknown(error, status, __VA_ARGS__), (rejuv_status)(status))

/* The names of a table as the last two arguments of RJ_FAIL_UNKNOWN. */
#define RJ_NAMES_KNOWN(names) (const char *const *)(names)->list.at, (names)->list.count

/* A name is valid UTF-8 and not empty, so that every format can hold it. */
rejuv_status rj_check_name(const char *name, rejuv_error **error);
rejuv_status rj_check_distinct_names(const char *kind, size_t count, const char *const *names,
                                     rejuv_error **error);

#endif
