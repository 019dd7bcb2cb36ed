/* Numbers as text, alike in every locale. */
#ifndef RJ_BASE_NUMBER_H
#define RJ_BASE_NUMBER_H

#include <locale.h>

/* Switches this thread to the C locale, until rj_locale_leave() is given the result. */
locale_t rj_locale_enter(void);
void rj_locale_leave(locale_t previous);

/* The fewest significant digits, from `digits` to 17, with which `value` reads back unchanged. */
int rj_number_digits(double value, int digits);

#endif
