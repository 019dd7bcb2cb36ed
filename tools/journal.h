/*
 * The state file of `rejuv watch`: a snapshot, and a hash of each line applied at its very time.
 * With those, a stream may be fed again from its start or go on from where it was, and either way
 * every event is applied once.
 */
#ifndef TOOLS_JOURNAL_H
#define TOOLS_JOURNAL_H

#include "lines.h"
#include "output.h"

struct journal {
    const char *path; /* NULL keeps nothing */
    char *snapshot;   /* as found on opening, or NULL */
    double time;      /* of the latest line applied */
    json_t *applied;  /* the hashes */
    bool resuming;    /* no new line has come since a snapshot was found */
    size_t matched;   /* hashes met again meanwhile */
    size_t skipped, last_skipped;
};

/* Locks and reads the file. False after reporting a failure; close the journal either way. */
bool journal_open(struct journal *journal, const char *path);
void journal_close(struct journal *journal);

/* While resuming: whether the snapshot holds the current line, whose event is at `time`. */
bool journal_holds(struct journal *journal, const struct lines *lines, double time);

/* Ends the resuming, and says what was skipped. */
void journal_resume(struct journal *journal, const struct lines *lines);

/* Notes that the current line was applied at `time`. */
void journal_note(struct journal *journal, const struct lines *lines, double time);

/* Atomic and durable. False after reporting a failure. */
bool journal_save(const struct journal *journal, const char *snapshot);

#endif
