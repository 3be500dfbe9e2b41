// Reads a text file word by word.
#include "scan.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/context.h"

sup_scan sup_scan_create(sup_context *context, const char *path, sup_bytes text) {
    const char *start = text.data;
    // DOS tools end a file with Ctrl-Z.
    size_t size = text.size - (text.size && start[text.size - 1] == '\x1A');
    return (sup_scan){context, path, start, start + size, 1};
}

static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
static bool is_ending(char c) { return c == '\n' || c == '\r'; }

static bool ends_word(const char *c) {
    return is_blank(*c) || is_ending(*c) || *c == '#' || (*c == '\\' && is_ending(c[1]));
}

void sup_scan_end_line(sup_scan *scan) {
    while (scan->at < scan->end && !is_ending(*scan->at))
        scan->at++;
    if (scan->at == scan->end)
        return;
    scan->at += scan->at[0] == '\r' && scan->at[1] == '\n' ? 2 : 1;
    scan->line++;
}

bool sup_scan_more(sup_scan *scan) {
    while (scan->at < scan->end) {
        if (is_blank(*scan->at))
            scan->at++;
        else if (scan->at[0] == '\\' && is_ending(scan->at[1]))
            sup_scan_end_line(scan);
        else
            return !ends_word(scan->at);
    }
    return false;
}

bool sup_scan_seek(sup_scan *scan) {
    while (!sup_scan_more(scan) && scan->at < scan->end)
        sup_scan_end_line(scan);
    return scan->at < scan->end;
}

sup_word sup_scan_word(sup_scan *scan) {
    sup_scan_more(scan);
    const char *start = scan->at;
    while (scan->at < scan->end && !ends_word(scan->at))
        scan->at++;
    return (sup_word){start, (size_t)(scan->at - start)};
}

bool sup_word_is(sup_word word, const char *text) {
    return word.size == strlen(text) && strncasecmp(word.text, text, word.size) == 0;
}

static bool parse_number(sup_word word, double *number) {
    char *end = NULL;
    *number = word.size ? strtod(word.text, &end) : 0;
    return word.size && end == word.text + word.size;
}

bool sup_scan_number(sup_scan *scan, const char *what, double *number) {
    sup_word word = sup_scan_word(scan);
    return parse_number(word, number) || sup_scan_expected(scan, word, what);
}

bool sup_scan_count(sup_scan *scan, const char *what, size_t *count) {
    sup_word word = sup_scan_word(scan);
    double number = 0;
    if (!parse_number(word, &number) || number < 0 || number > 0x1p53 || number != floor(number))
        return sup_scan_expected(scan, word, what);
    *count = (size_t)number;
    return true;
}

bool sup_scan_point(sup_scan *scan, sup_vec3 *point) {
    for (int i = 0; i < 3; i++) {
        sup_word word = sup_scan_word(scan);
        if (!parse_number(word, &point->e[i]) || !isfinite(point->e[i]))
            return sup_scan_expected(scan, word, "a finite coordinate such as -1.5");
    }
    return true;
}

bool sup_scan_fail(const sup_scan *scan, const char *format, ...) {
    char cause[SUP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return sup_fail(scan->context, SUP_BAD_INPUT, "%s:%zu: %s", scan->path, scan->line, cause);
}

bool sup_scan_expected(const sup_scan *scan, sup_word found, const char *what) {
    if (found.size == 0 && scan->at == scan->end)
        return sup_scan_fail(scan, "the file is cut off: it ends where %s should be", what);
    if (found.size == 0)
        return sup_scan_fail(scan, "the line ends where %s should be", what);
    // The word may be any bytes at all, and the message goes to a terminal.
    char shown[41] = {0};
    for (size_t i = 0; i < sup_size_min(found.size, sizeof shown - 1); i++)
        shown[i] = (char)(found.text[i] >= ' ' && found.text[i] <= '~' ? found.text[i] : '?');
    return sup_scan_fail(scan, "found '%s' where %s should be%s", shown, what,
                         scan->at == scan->end ? "; the file may be cut off" : "");
}
