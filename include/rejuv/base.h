/**
 * @file
 * Status codes, errors and the rules that hold for the whole API.
 *
 * **Failure.** A function that can fail returns a ::rejuv_status, which is zero on success, and
 * takes `rejuv_error **error` last. Pass NULL, or the address of a pointer that starts as NULL; a
 * failure stores a new error there and frees the one before, if any. Every handle is then as it was
 * and outputs are unspecified, with the one exception that ::REJUV_ERROR_TOLERANCE describes. The
 * library never aborts or prints.
 *
 * **Ownership.** What a `_new`, `_load` or `_parse` function gives you, you free with the matching
 * `_free`, which ignores NULL. A handle that is given another keeps what it needs, so you may free
 * in any order. A `const` pointer that a getter returns lives as long as its handle. A getter given
 * NULL, or an index out of range, returns NULL, zero or NaN.
 *
 * **Threads.** Calls that take a handle as `const` may run at the same time. A call that takes it
 * without `const` needs it for itself.
 *
 * **Versions.** Everything dates from 1.0 unless it says otherwise.
 */
#ifndef REJUV_BASE_H
#define REJUV_BASE_H

#include <stddef.h>
#include <stdint.h>

/** Marks a function that the library exports. */
#if defined(__cplusplus)
#define REJUV_API extern "C" __attribute__((visibility("default")))
#else
#define REJUV_API __attribute__((visibility("default")))
#endif

/** The outcome of a call. Later versions may add codes. */
typedef enum rejuv_status {
    REJUV_OK = 0,             /**< Success. */
    REJUV_ERROR_ARGUMENT = 1, /**< An argument is NULL, out of range or out of turn. */
    REJUV_ERROR_MEMORY = 2,   /**< Out of memory. */
    REJUV_ERROR_IO = 3,       /**< A file cannot be read or written. */
    REJUV_ERROR_INPUT = 4,    /**< A text or a model is malformed or inconsistent. */
    /**
     * The answer may be less accurate than was asked. The outputs still hold the best value found
     * and its error estimate, and the message tells a spent budget from round-off.
     */
    REJUV_ERROR_TOLERANCE = 5,
    REJUV_ERROR_LIMIT = 6,       /**< The work is past a stated limit. */
    REJUV_ERROR_UNSUPPORTED = 7, /**< The request makes sense, but this version cannot serve it. */
    REJUV_ERROR_CALLBACK = 8,    /**< A callback asked to stop, or returned an impossible value. */
    REJUV_ERROR_NO_SOLUTION = 9, /**< What was asked for does not exist. */
} rejuv_status;

/** The unit of every time and rate in a model. */
typedef enum rejuv_time_unit {
    REJUV_SECOND = 0,  /**< One second. */
    REJUV_MINUTE = 1,  /**< 60 seconds. */
    REJUV_HOUR = 2,    /**< 3,600 seconds. */
    REJUV_DAY = 3,     /**< 86,400 seconds. */
    REJUV_NO_UNIT = 4, /**< Not stated. It has no name or length, so time stamps cannot be used. */
} rejuv_time_unit;

/** Why a call failed. */
typedef struct rejuv_error rejuv_error;

/**
 * Releases the `user` pointer of a callback when the library no longer needs it.
 * @param user The pointer given with the callback.
 */
typedef void (*rejuv_release_fn)(void *user);

/**
 * @param error An error.
 * @return One line of UTF-8 that names the place and the cause; empty for NULL.
 */
REJUV_API const char *rejuv_error_message(const rejuv_error *error);

/**
 * @param error An error.
 * @return The status that the failed call returned; ::REJUV_OK for NULL.
 */
REJUV_API rejuv_status rejuv_error_status(const rejuv_error *error);

/** @param error The error to free. */
REJUV_API void rejuv_error_free(rejuv_error *error);

/** @param text A string that the library allocated for the caller. */
REJUV_API void rejuv_text_free(char *text);

/** @param unit A unit. @return Its name in a model file, such as "day". */
REJUV_API const char *rejuv_time_unit_name(rejuv_time_unit unit);

/** @param unit A unit. @return Its length in seconds. */
REJUV_API double rejuv_time_unit_seconds(rejuv_time_unit unit);

/** The bytes that a time stamp needs, with its NUL. */
#define REJUV_STAMP_SIZE 32

/**
 * Reads an RFC 3339 stamp, or another calendar form of ISO 8601: with a space for the `T`, without
 * separators, without seconds or without a time. One without a zone counts as UTC.
 * @param text The stamp.
 * @param[out] seconds Since 1970-01-01T00:00:00Z.
 * @fails
 */
REJUV_API rejuv_status rejuv_stamp_parse(const char *text, double *seconds, rejuv_error **error);

/**
 * Writes an RFC 3339 stamp in UTC, to the millisecond.
 * @param seconds Since 1970-01-01T00:00:00Z.
 * @param[out] text The stamp.
 * @param size The room in `text`; at least ::REJUV_STAMP_SIZE.
 * @fails
 */
REJUV_API rejuv_status rejuv_stamp_format(double seconds, char *text, size_t size,
                                          rejuv_error **error);

/** @return The library's version, such as "1.0.0". */
REJUV_API const char *rejuv_version(void);

/**
 * Names the array kernels that new handles use: the widest that the processor has, or those that
 * the environment variable `REJUV_SIMD` asks for.
 * @return "avx512", "avx2" or "portable"; NULL if `REJUV_SIMD` names a path that is not available,
 *         in which case making a law fails.
 */
REJUV_API const char *rejuv_simd_path(void);

#endif
