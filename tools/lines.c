#include "lines.h"

#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LONGEST_LINE = 1 << 20
};

bool lines_open(struct lines *lines, const char *path)
{
    bool named = strcmp(path, "-") != 0;
    *lines = (struct lines){.source = named ? path : "<stdin>",
                            .file = named ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO};
    if (lines->file < 0) {
        fprintf(stderr, "%s: cannot open: %s\n", path, strerror(errno));
        return false;
    }
    lines->buffer = must(malloc(LONGEST_LINE));
    return true;
}

void lines_close(struct lines *lines)
{
    if (lines->file > STDIN_FILENO)
        close(lines->file);
    free(lines->buffer);
}

static void fill(struct lines *lines)
{
    memmove(lines->buffer, lines->buffer + lines->start, lines->end -= lines->start);
    lines->start = 0;
    ssize_t got = read(lines->file, lines->buffer + lines->end, LONGEST_LINE - lines->end);
    lines->failed = got < 0 && errno != EINTR;
    if (lines->failed)
        fprintf(stderr, "%s: cannot read: %s\n", lines->source, strerror(errno));
    lines->ended = got == 0 || lines->failed;
    lines->end += got > 0 ? (size_t)got : 0;
    if (lines->newline || (lines->end < 2 && !lines->ended))
        return;

    const unsigned char *head = (const unsigned char *)lines->buffer;
    bool little = lines->end >= 2 && (head[0] == 0xFF || (head[0] && !head[1]));
    bool big = lines->end >= 2 && (head[0] == 0xFE || (!head[0] && head[1]));
    lines->newline = big ? "\0\n" : "\n";
    lines->width = little || big ? 2 : 1;
}

/* Where the current line ends in the buffer, or NULL. */
static const char *find_end(const struct lines *lines)
{
    if (lines->width == 1)
        return memchr(lines->buffer + lines->start, '\n', lines->end - lines->start);
    for (size_t at = lines->start; lines->newline && at + 2 <= lines->end; at += 2)
        if (memcmp(lines->buffer + at, lines->newline, 2) == 0)
            return lines->buffer + at;
    return NULL;
}

/* Nothing but white space and the bytes of byte-order marks. */
static bool is_blank(const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (!strchr(" \t\r\xEF\xBB\xBF\xFE\xFF", text[i]))
            return false;
    return true;
}

enum line_result lines_next(struct lines *lines)
{
    bool too_long = false;
    for (;;) {
        const char *end = find_end(lines);
        if (!end && !lines->ended) {
            if (lines->end - lines->start == LONGEST_LINE) {
                too_long = true;
                lines->start = lines->end;
            }
            fill(lines);
            continue;
        }
        if (lines->failed || (!end && lines->start == lines->end && !too_long))
            return LINE_END;
        lines->number++;
        lines->text = lines->buffer + lines->start;
        lines->size = end ? (size_t)(end - lines->text) : lines->end - lines->start;
        lines->start += lines->size + (end ? lines->width : 0);
        if (too_long) {
            fprintf(stderr, "%s:%zu: the line is past the limit of 1 MiB\n", lines->source,
                    lines->number);
            return LINE_TOO_LONG;
        }
        if (!is_blank(lines->text, lines->size))
            return LINE_READ;
    }
}

bool lines_idle(const struct lines *lines)
{
    return !find_end(lines) &&
           poll(&(struct pollfd){.fd = lines->file, .events = POLLIN}, 1, 0) == 0;
}
