// Where the build puts the libraries of sample_library.c and sample_matter.c.
#ifndef SUP_TESTS_SAMPLE_LIBRARY_H
#define SUP_TESTS_SAMPLE_LIBRARY_H

static const char SAMPLE_LIBRARY[] = BUILD_FOLDER "/tests/registry/libsample.so";
static const char SAMPLE_MATTER[] = BUILD_FOLDER "/tests/registry/libmatter.so";

#endif
