// Reads a text file word by word, and names the file and line in what it reports.
#ifndef SUP_GEOMETRY_SCAN_H
#define SUP_GEOMETRY_SCAN_H

#include "core/files.h"

// Lines end in LF, CRLF or CR, unless a backslash comes just before. '#' starts a comment.
typedef struct sup_scan {
    sup_context *context;
    const char *path;
    const char *at, *end;
    size_t line;
} sup_scan;

typedef struct sup_word {
    const char *text;
    size_t size; // 0 at the end of a line
} sup_word;

// `text` has a NUL after it. The context may be NULL if no function that can fail is called.
sup_scan sup_scan_create(sup_context *context, const char *path, sup_bytes text);

// Goes to the next word, past blank lines. False at the end of the text.
bool sup_scan_seek(sup_scan *scan);
// Drops the rest of the line, and its ending.
void sup_scan_end_line(sup_scan *scan);
// Whether the line has another word.
bool sup_scan_more(sup_scan *scan);
sup_word sup_scan_word(sup_scan *scan);
// Case is ignored.
bool sup_word_is(sup_word word, const char *text);

// Each reads from the present line, or fails. A number may be NaN or infinite; a point may not.
bool sup_scan_number(sup_scan *scan, const char *what, double *number);
bool sup_scan_count(sup_scan *scan, const char *what, size_t *count);
bool sup_scan_point(sup_scan *scan, sup_vec3 *point);

// Each fails with bad input, as "file:line: cause", and returns false.
bool sup_scan_fail(const sup_scan *scan, const char *format, ...) SUP_PRINTF(2);
// `found` stands where `what` should.
bool sup_scan_expected(const sup_scan *scan, sup_word found, const char *what);

#endif
