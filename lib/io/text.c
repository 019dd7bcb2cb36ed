#include "io/text.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    READ_SIZE = 1 << 16
};

static rejuv_status fail_system(const char *path, const char *action, rejuv_error **error)
{
    char cause[128] = "unknown cause";
    strerror_r(errno, cause, sizeof cause);
    return RJ_FAIL(error, REJUV_ERROR_IO, "%s: cannot %s: %s", path, action, cause);
}

static rejuv_status read_all(int file, const char *label, size_t limit, rj_text *bytes,
                             rejuv_error **error)
{
    struct stat facts;
    size_t expected =
        fstat(file, &facts) == 0 && S_ISREG(facts.st_mode) ? (size_t)facts.st_size : 0;
    while (expected <= limit && bytes->count <= limit) {
        size_t wanted = bytes->count <= expected ? expected + 2 : bytes->count + READ_SIZE;
        if (!RJ_RESERVE(*bytes, wanted))
            return RJ_FAIL_MEMORY(error);
        ssize_t got = read(file, bytes->at + bytes->count, wanted - 1 - bytes->count);
        if (got < 0 && errno != EINTR)
            return fail_system(label, "read", error);
        if (got == 0) {
            bytes->at[bytes->count] = '\0';
            return REJUV_OK;
        }
        bytes->count += got > 0 ? (size_t)got : 0;
    }
    return RJ_FAIL(error, REJUV_ERROR_LIMIT, "%s: larger than the limit of %zu MiB", label,
                   limit >> 20);
}

const char *rj_file_label(const char *path)
{
    return strcmp(path, "-") == 0 ? "<stdin>" : path;
}

rejuv_status rj_file_read(const char *path, size_t limit, rj_text *bytes, rejuv_error **error)
{
    bool named = strcmp(path, "-") != 0;
    int file = named ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    *bytes = (rj_text){0};
    if (file < 0)
        return fail_system(path, "open", error);
    rejuv_status status = read_all(file, rj_file_label(path), limit, bytes, error);
    if (named)
        close(file);
    if (status) {
        free(bytes->at);
        *bytes = (rj_text){0};
    }
    return status;
}

/* The encoding that the first bytes announce, or NULL for a single-byte one. */
static const char *detect(const unsigned char *bytes, size_t size)
{
    if (size >= 4 && memcmp(bytes, "\xFF\xFE\0\0", 4) == 0)
        return "UTF-32LE";
    if (size >= 4 && memcmp(bytes, "\0\0\xFE\xFF", 4) == 0)
        return "UTF-32BE";
    if (size >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (size >= 2 && (memcmp(bytes, "\xFE\xFF", 2) == 0 || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    return NULL;
}

/* Appends to `text`, which has room for the worst case. */
static rejuv_status convert(const char *source, const char *encoding, const char *bytes,
                            size_t size, rj_text *text, rejuv_error **error)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return errno == ENOMEM ? RJ_FAIL_MEMORY(error) : fail_system(source, "decode", error);
    char *in = (char *)bytes;
    char *out = text->at;
    size_t room = text->capacity - 1;
    bool whole = iconv(converter, &in, &size, &out, &room) != (size_t)-1;
    iconv_close(converter);
    text->count = (size_t)(out - text->at);
    if (whole)
        return REJUV_OK;
    size_t line = 1;
    for (size_t i = 0; i < text->count; i++)
        line += text->at[i] == '\n';
    return RJ_FAIL(error, REJUV_ERROR_INPUT, "%s:%zu: the text starts as %s, but is not valid %s",
                   source, line, encoding, encoding);
}

rejuv_status rj_text_decode(const char *source, const char *bytes, size_t size, rj_text *text,
                            rejuv_error **error)
{
    static const char mark[] = "\xEF\xBB\xBF";
    const size_t mark_size = sizeof mark - 1;
    const char *encoding = detect((const unsigned char *)bytes, size);
    *text = (rj_text){0};
    if (!RJ_RESERVE(*text, (encoding ? size + size / 2 : size) + 1))
        return RJ_FAIL_MEMORY(error);

    rejuv_status status = REJUV_OK;
    if (encoding)
        status = convert(source, encoding, bytes, size, text, error);
    else
        memcpy(text->at, bytes, text->count = size);
    if (status) {
        free(text->at);
        *text = (rj_text){0};
        return status;
    }
    if (text->count >= mark_size && memcmp(text->at, mark, mark_size) == 0)
        memmove(text->at, text->at + mark_size, text->count -= mark_size);
    text->at[text->count] = '\0';
    return REJUV_OK;
}

static bool is_utf8(const unsigned char *at, const unsigned char *end)
{
    while (at < end) {
        uint64_t word = UINT64_MAX;
        if ((size_t)(end - at) >= sizeof word)
            memcpy(&word, at, sizeof word);
        if (!(word & UINT64_C(0x8080808080808080))) {
            at += sizeof word;
            continue;
        }
        unsigned lead = *at++;
        if (lead < 0x80)
            continue;
        /* The second byte rules out overlong forms and surrogates (Unicode, table 3-7). */
        unsigned least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
        unsigned most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
        if (lead < 0xC2 || lead > 0xF4 || at == end || *at < least || *at > most)
            return false;
        for (int owed = 1 + (lead >= 0xE0) + (lead >= 0xF0); owed > 0; owed--)
            if (at == end || (*at++ & 0xC0) != 0x80)
                return false;
    }
    return true;
}

/* Windows-1252 is Latin-1 but for 0x80 to 0x9F. Unlike iconv(), this refuses no byte. */
static rejuv_status widen(const rj_text *bytes, rj_text *text, rejuv_error **error)
{
    static const uint16_t specials[32] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
    };
    if (!RJ_RESERVE(*text, 3 * bytes->count + 1))
        return RJ_FAIL_MEMORY(error);
    char *out = text->at;
    for (size_t i = 0; i < bytes->count; i++) {
        unsigned code = (unsigned char)bytes->at[i];
        code = code >= 0x80 && code < 0xA0 ? specials[code - 0x80] : code;
        if (code >= 0x800)
            *out++ = (char)(0xE0 | code >> 12);
        if (code >= 0x80)
            *out++ = (char)(code >= 0x800 ? 0x80 | (code >> 6 & 0x3F) : 0xC0 | code >> 6);
        *out++ = (char)(code >= 0x80 ? 0x80 | (code & 0x3F) : code);
    }
    *out = '\0';
    text->count = (size_t)(out - text->at);
    return REJUV_OK;
}

rejuv_status rj_text_decode_legacy(const char *source, rj_text *text, rejuv_error **error)
{
    const unsigned char *bytes = (const unsigned char *)text->at;
    rj_text decoded = {0};
    if (detect(bytes, text->count) || bytes[0] == 0xEF) {
        RJ_TRY(rj_text_decode(source, text->at, text->count, &decoded, error));
        free(text->at);
        *text = decoded;
        bytes = (const unsigned char *)text->at;
    }
    if (is_utf8(bytes, bytes + text->count))
        return REJUV_OK;
    decoded = (rj_text){0};
    RJ_TRY(widen(text, &decoded, error));
    free(text->at);
    *text = decoded;
    return REJUV_OK;
}
