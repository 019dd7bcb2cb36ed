#include "base/names.h"

#include "base/error.h"
#include "base/hash.h"
#include "base/utf8.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FEW_NAMES = 12,       /* up to this many are found faster without a hash */
    COMPARED_LENGTH = 64, /* a suggestion looks at this much of a name */
    LISTED_NAMES = 12,    /* up to this many known names are spelled out */
};

/* With the hash at hand, a search reads no name but the one that it finds. */
struct rj_name_slot {
    uint32_t hash;
    uint32_t number; /* index + 1, or 0 for a free slot */
};

static uint32_t hash_of(const char *name)
{
    return (uint32_t)rj_hash_text(RJ_HASH_START, name);
}

/* The slot that holds `name`, or the free one where it belongs. */
static struct rj_name_slot *slot_of(const struct rj_names *names, const char *name, uint32_t hash)
{
    size_t mask = names->slot_count - 1;
    for (size_t at = hash & mask;; at = (at + 1) & mask) {
        struct rj_name_slot *slot = &names->slots[at];
        if (!slot->number ||
            (slot->hash == hash && strcmp(names->list.at[slot->number - 1], name) == 0))
            return slot;
    }
}

/* Puts an entry that is in no slot into the free one where it belongs. */
static void place(struct rj_names *names, struct rj_name_slot entry)
{
    *slot_of(names, names->list.at[entry.number - 1], entry.hash) = entry;
}

static bool grow(struct rj_names *names)
{
    struct rj_name_slot *old = names->slots;
    size_t old_count = names->slot_count;
    size_t count = old_count ? 2 * old_count : 8;
    struct rj_name_slot *slots = old_count <= UINT32_MAX / 2 ? calloc(count, sizeof *slots) : NULL;
    if (!slots)
        return false;
    names->slots = slots;
    names->slot_count = count;
    for (size_t i = 0; i < old_count; i++)
        if (old[i].number)
            place(names, old[i]);
    free(old);
    return true;
}

size_t rj_names_find(const struct rj_names *names, const char *name)
{
    if (names->list.count <= FEW_NAMES)
        return rj_name_index(name, (const char *const *)names->list.at, names->list.count);
    return (size_t)slot_of(names, name, hash_of(name))->number - 1;
}

size_t rj_names_add(struct rj_names *names, const char *name)
{
    if (2 * names->list.count >= names->slot_count && !grow(names))
        return RJ_NONE;
    uint32_t hash = hash_of(name);
    struct rj_name_slot *slot = slot_of(names, name, hash);
    if (!slot->number) {
        char *copy = strdup(name);
        if (!copy || !RJ_PUSH(names->list, copy)) {
            free(copy);
            return RJ_NONE;
        }
        *slot = (struct rj_name_slot){hash, (uint32_t)names->list.count};
    }
    return slot->number - 1;
}

void rj_names_remove(struct rj_names *names, size_t index)
{
    char **list = names->list.at;
    size_t mask = names->slot_count - 1;
    size_t at = (size_t)(slot_of(names, list[index], hash_of(list[index])) - names->slots);
    names->slots[at].number = 0;

    /* The names that follow may have passed over that slot, so each finds its place again. */
    for (at = (at + 1) & mask; names->slots[at].number; at = (at + 1) & mask) {
        struct rj_name_slot moved = names->slots[at];
        names->slots[at].number = 0;
        place(names, moved);
    }
    free(list[index]);
    size_t last = --names->list.count;
    if (index < last) {
        list[index] = list[last];
        slot_of(names, list[index], hash_of(list[index]))->number = (uint32_t)index + 1;
    }
}

void rj_names_truncate(struct rj_names *names, size_t count)
{
    while (names->list.count > count)
        rj_names_remove(names, names->list.count - 1);
}

void rj_names_clear(struct rj_names *names)
{
    for (size_t i = 0; i < names->list.count; i++)
        free(names->list.at[i]);
    free(names->list.at);
    free(names->slots);
    *names = (struct rj_names){0};
}

/* Names are short and mostly differ at once, so a call of strcmp() would be most of the cost. */
static bool is_same(const char *a, const char *b)
{
    for (; *a == *b; a++, b++)
        if (!*a)
            return true;
    return false;
}

size_t rj_name_index(const char *name, const char *const *known, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (is_same(name, known[i]))
            return i;
    return RJ_NONE;
}

rejuv_status rj_name_choose(const char *kind, const char *name, const char *const *known,
                            size_t count, size_t *index, rejuv_error **error)
{
    *index = rj_name_index(name, known, count);
    return *index == RJ_NONE
               ? RJ_FAIL_UNKNOWN(error, REJUV_ERROR_ARGUMENT, kind, name, known, count)
               : REJUV_OK;
}

rejuv_status rj_check_name(const char *name, rejuv_error **error)
{
    if (name && *name && !name[rj_utf8_span(name, strlen(name))])
        return REJUV_OK;
    return RJ_FAIL(error, REJUV_ERROR_ARGUMENT, "a name is %s",
                   !name    ? "NULL"
                   : !*name ? "empty"
                            : "not valid UTF-8");
}

rejuv_status rj_check_distinct_names(const char *kind, size_t count, const char *const *names,
                                     rejuv_error **error)
{
    for (size_t i = 0; i < count; i++) {
        RJ_TRY(rj_check_name(names[i], error));
        if (rj_name_index(names[i], names, i) != RJ_NONE)
            return RJ_FAIL(error, REJUV_ERROR_ARGUMENT, "the %s \"%s\" comes twice", kind,
                           names[i]);
    }
    return REJUV_OK;
}

static int fold_case(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* Levenshtein's distance, blind to ASCII case. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t length = strnlen(b, COMPARED_LENGTH);
    size_t row[COMPARED_LENGTH + 1];
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; i < COMPARED_LENGTH && a[i]; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replace = diagonal + (fold_case(a[i]) != fold_case(b[j - 1]));
            size_t skip = 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
            diagonal = row[j];
            row[j] = replace < skip ? replace : skip;
        }
    }
    return row[length];
}

bool rj_names_are_alike(const char *a, const char *b)
{
    return edit_distance(a, b) <= 2; /* two letters that have changed places are two edits */
}

void rj_error_unknown(rejuv_error **error, rejuv_status status, const char *kind, const char *name,
                      const char *const *known, size_t count)
{
    const char *nearest = NULL;
    size_t least = strnlen(name, COMPARED_LENGTH) / 2 + 2;
    for (size_t i = 0; i < count; i++) {
        size_t distance = edit_distance(name, known[i]);
        if (distance < least) {
            least = distance;
            nearest = known[i];
        }
    }
    if (nearest) {
        rj_error_set(error, status, "unknown %s \"%s\"; did you mean \"%s\"?", kind, name, nearest);
        return;
    }
    char list[LISTED_NAMES * (COMPARED_LENGTH + 16)] = "";
    for (size_t i = 0, used = 0; i < count && count <= LISTED_NAMES && used < sizeof list; i++)
        used += (size_t)snprintf(list + used, sizeof list - used, "%s\"%s\"",
                                 i ? ", " : "; expected ", known[i]);
    rj_error_set(error, status, "unknown %s \"%s\"%s", kind, name, list);
}
