// Where the build puts the library of sample_library.c.
#ifndef SUP_TESTS_SAMPLE_LIBRARY_H
#define SUP_TESTS_SAMPLE_LIBRARY_H

static const char SAMPLE_LIBRARY[] = BUILD_FOLDER "/tests/registry/libsample.so";

#endif
