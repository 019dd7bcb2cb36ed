#include "journal.h"

#include "files.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FORMAT = 1
};

/* FNV-1a, over all but white space and NUL, so that the way a line is saved does not matter. */
static json_t *hash_of(const char *text, size_t size)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < size; i++)
        if (!strchr(" \t\r", text[i]))
            hash = (hash ^ (unsigned char)text[i]) * UINT64_C(0x100000001B3);
    char digits[17];
    snprintf(digits, sizeof digits, "%016" PRIx64, hash);
    return must(json_string(digits));
}

static bool unpack(struct journal *journal, const char *bytes, size_t size)
{
    json_error_t cause;
    json_t *root = json_loadb(bytes, size, JSON_REJECT_DUPLICATES, &cause);
    json_t *applied = NULL;
    json_t *state = NULL;
    int format = 0;
    bool whole =
        root && json_unpack_ex(root, &cause, 0, "{s:i, s:F, s:o, s:o}", "format", &format, "time",
                               &journal->time, "applied", &applied, "state", &state) == 0;
    if (format > FORMAT)
        fprintf(stderr, "%s:1: this version reads state formats up to %d, not %d\n", journal->path,
                FORMAT, format);
    else if (!whole || !json_is_object(state) || json_array_extend(journal->applied, applied) != 0)
        fprintf(stderr, "%s:1: the state file is truncated or damaged: %s\n", journal->path,
                whole ? "a member has the wrong type" : cause.text);
    else
        journal->snapshot = must(json_dumps(state, JSON_COMPACT));
    json_decref(root);
    return journal->resuming = journal->snapshot != NULL;
}

bool journal_open(struct journal *journal, const char *path)
{
    *journal = (struct journal){.path = path, .applied = must(json_array())};
    if (!path)
        return true;
    if (!file_lock(path))
        return false;
    if (access(path, F_OK) != 0 && errno == ENOENT)
        return true;
    size_t size;
    char *bytes = file_read(path, &size);
    bool read = bytes && unpack(journal, bytes, size);
    free(bytes);
    return read;
}

void journal_close(struct journal *journal)
{
    json_decref(journal->applied);
    free(journal->snapshot);
}

bool journal_holds(struct journal *journal, const struct lines *lines, double time)
{
    bool held = time < journal->time;
    if (time == journal->time) {
        /* A stream that is fed again may start anywhere, so some hashes may never come. */
        json_t *hash = hash_of(lines->text, lines->size);
        for (size_t i = journal->matched; !held && i < json_array_size(journal->applied); i++) {
            held = json_equal(hash, json_array_get(journal->applied, i));
            journal->matched = held ? i + 1 : journal->matched;
        }
        json_decref(hash);
    }
    if (held) {
        journal->skipped++;
        journal->last_skipped = lines->number;
    }
    return held;
}

void journal_resume(struct journal *journal, const struct lines *lines)
{
    if (journal->resuming && journal->skipped)
        fprintf(stderr, "%s:%zu: skipped %zu events up to here, as %s has reached time %.15g\n",
                lines->source, journal->last_skipped, journal->skipped, journal->path,
                journal->time);
    journal->resuming = false;
}

void journal_note(struct journal *journal, const struct lines *lines, double time)
{
    if (!journal->path)
        return;
    journal_resume(journal, lines);
    if (time != journal->time)
        json_array_clear(journal->applied);
    journal->time = time;
    json_array_append_new(journal->applied, hash_of(lines->text, lines->size));
}

bool journal_save(const struct journal *journal, const char *snapshot)
{
    json_t *root =
        must(json_pack("{s:i, s:f, s:O, s:o}", "format", FORMAT, "time", journal->time, "applied",
                       journal->applied, "state", json_loads(snapshot, 0, NULL)));
    char *text = must(json_dumps(root, JSON_COMPACT));
    bool saved = file_replace(journal->path, text, true);
    free(text);
    json_decref(root);
    return saved;
}
