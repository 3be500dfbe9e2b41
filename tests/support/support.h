// What tests share. Criterion runs each test in a process of its own, so each has its own context,
// folder and cache, made on first use and removed at the end.
#ifndef SUP_TESTS_SUPPORT_H
#define SUP_TESTS_SUPPORT_H

#include <criterion/criterion.h>

#include "core/files.h"
#include "registry/check.h"

sup_context *test_context(void);
sup_arena *test_arena(void);
// The notes given so far, one a line.
const char *test_notes(void);

// A path within the test's own folder.
const char *test_path(const char *name);
// Writes a file there, and returns its path.
const char *test_file(const char *name, const char *text);
const char *test_read(const char *path);
// A path under SUPPLE_DATA; skips the test if it is absent.
const char *test_data(const char *name);

bool test_has_ffmpeg(void);

// For a long test whose code shorter ones reach too.
void test_skip_if_sanitized(void);

// Parses YAML as if it stood in the file test.yaml of the test's folder.
sup_node *test_yaml(const char *text);
// Checks the YAML of a plugin, which must be valid.
sup_node *test_config(const char *kind, const char *yaml);
// Creates a plugin. `body` is for a basis or a quadrature, and otherwise NULL.
sup_instance test_instance(const char *kind, const char *yaml, const sup_body *body);

// Fails the test, with the context's error, unless `ok` holds.
void test_require(bool ok);
// Fails the test unless `text` holds `part`.
void test_contains(const char *text, const char *part);
// Fails the test unless the two differ by at most `tolerance`. NaN is near nothing.
#define EXPECT_NEAR(actual, expected, tolerance)                                                   \
    test_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
void test_near(double actual, double expected, double tolerance, const char *what, const char *file,
               int line);

#endif
