/**
 * @file
 * Events as lines of JSON. Each says what one call on a scheduler would.
 */
#ifndef REJUV_EVENT_H
#define REJUV_EVENT_H

#include <rejuv/scheduler.h>

/** One line of an event stream. Immutable. */
typedef struct rejuv_event rejuv_event;

/**
 * Reads an event.
 * @param text One JSON object.
 * @param size Its length in bytes.
 * @param source What messages call the stream, or NULL.
 * @param line The number of the line, for messages.
 * @param[out] event The new event.
 * @fails
 */
REJUV_API rejuv_status rejuv_event_parse(const char *text, size_t size, const char *source,
                                         size_t line, rejuv_event **event, rejuv_error **error);

/** @param event The event to free. */
REJUV_API void rejuv_event_free(rejuv_event *event);

/** @param event An event. @return Its kind, such as "usage". */
REJUV_API const char *rejuv_event_kind(const rejuv_event *event);

/** @param event An event. @return Its component or target; NULL if it names none. */
REJUV_API const char *rejuv_event_subject(const rejuv_event *event);

/**
 * Places an event on a scheduler's clock.
 * @param event The event.
 * @param scheduler The scheduler.
 * @param[out] time The event's number, or what its stamp comes to.
 * @fails
 */
REJUV_API rejuv_status rejuv_event_time(const rejuv_event *event, const rejuv_scheduler *scheduler,
                                        double *time, rejuv_error **error);

/**
 * Tells a scheduler of an event.
 * @param event The event.
 * @param scheduler The scheduler.
 * @fails
 */
REJUV_API rejuv_status rejuv_event_apply(const rejuv_event *event, rejuv_scheduler *scheduler,
                                         rejuv_error **error);

/**
 * Applies an event of a recorded history, in which each rejuvenation is taken as carried out when
 * it was due. Those that an event cannot affect may be left to later calls, so end with
 * rejuv_scheduler_carry_out(). If the event is refused, the rejuvenations before it stay done.
 * @param event The event.
 * @param scheduler The scheduler.
 * @param plan Receives the decisions.
 * @fails
 */
REJUV_API rejuv_status rejuv_event_replay(const rejuv_event *event, rejuv_scheduler *scheduler,
                                          rejuv_plan *plan, rejuv_error **error);

#endif
