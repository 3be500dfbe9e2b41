// NumPy's .npy files. The bytes here follow the format's specification.
#include <string.h>

#include "core/npy.h"
#include "core/random.h"
#include "support/support.h"

static bool read_made(const char *header, const void *data, size_t size, sup_array *array) {
    sup_text file = sup_text_create(test_arena());
    sup_text_append(&file, "\x93NUMPY\1\0", 8);
    sup_text_append(&file, (unsigned char[]){(unsigned char)strlen(header), 0}, 2);
    sup_text_add(&file, header);
    sup_text_append(&file, data, size);
    test_require(sup_file_write(test_context(), test_path("a.npy"), file.data, file.size));
    return sup_npy_read(test_context(), test_arena(), test_path("a.npy"), array);
}

Test(npy, any_array_reads_back_as_written) {
    sup_random random = sup_random_create(2, 0);
    for (int trial = 0; trial < 30; trial++) {
        sup_array array = {sup_random_next(&random) % (SUP_ARRAY_RANK + 1)}, back;
        size_t count = 1;
        for (size_t axis = 0; axis < array.rank; axis++)
            count *= array.shape[axis] = sup_random_next(&random) % 6;
        array.data = SUP_NEW(test_arena(), double, count);
        for (size_t i = 0; i < count; i++)
            array.data[i] = sup_random_normal(&random);
        test_require(sup_npy_write(test_context(), test_path("a.npy"), &array));
        test_require(sup_npy_read(test_context(), test_arena(), test_path("a.npy"), &back));
        cr_assert_eq(back.rank, array.rank);
        cr_assert_arr_eq(back.shape, array.shape, sizeof array.shape);
        for (size_t i = 0; i < count; i++)
            cr_assert_eq(back.data[i], array.data[i]);
    }
}

Test(npy, fortran_order_and_big_endian_integers_are_read) {
    const unsigned char columns[] = {0, 1, 0xFF, 0xFC, 0, 2, 0, 5, 1, 0, 0, 6};
    const double rows[] = {1, 2, 256, -4, 5, 6};
    sup_array array;
    test_require(read_made("{'descr': '>i2', 'fortran_order': True, 'shape': (2, 3), }\n", columns,
                           sizeof columns, &array));
    for (size_t i = 0; i < SUP_COUNT(rows); i++)
        cr_assert_eq(array.data[i], rows[i]);
}

Test(npy, half_precision_and_booleans_are_read) {
    sup_array array;
    test_require(read_made("{'descr': '<f2', 'fortran_order': False, 'shape': (3,), }\n",
                           "\0\xBE\1\0\xFF\x7B", 6, &array));
    cr_assert(array.data[0] == -1.5 && array.data[1] == 0x1p-24 && array.data[2] == 65504);
    test_require(read_made("{'descr': '|b1', 'fortran_order': False, 'shape': (2,), }\n", "\1\0", 2,
                           &array));
    cr_assert(array.data[0] == 1 && array.data[1] == 0);
}

Test(npy, single_precision_is_read) {
    sup_array array;
    test_require(read_made("{'descr': '<f4', 'fortran_order': False, 'shape': (1,), }\n",
                           "\0\0\xC0\xBF", 4, &array));
    cr_assert_eq(array.data[0], -1.5);
}

Test(npy, a_cut_off_or_foreign_file_is_refused_with_its_cause) {
    const char *const cases[][2] = {
        {"{'descr': '<f8', 'fortran_order': False, 'shape': (3,), }", "holds 2 of 3 numbers"},
        {"{'descr': '<f8', 'fortran_order': False, 'shape': (4294967296, 4294967296), }",
         "cut off"},
        {"{'descr': '<c16', 'fortran_order': False, 'shape': (1,), }", "unsupported array"},
        {"{'descr': '|O', 'fortran_order': False, 'shape': (1,), }", "unsupported array"},
        {"{'descr': '<f8', 'fortran_order': False, 'shape': (1, ", "unsupported array"}};
    sup_array array;
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        cr_assert_not(read_made(cases[i][0], (double[]){1, 2}, 2 * sizeof(double), &array));
        test_contains(test_context()->message, cases[i][1]);
    }
    cr_assert_not(sup_npy_read(test_context(), test_arena(),
                               test_file("b.npy", "1 2 3\n4 5 6\n7 8 9\n"), &array));
    test_contains(test_context()->message, "b.npy: not a NumPy");
}
