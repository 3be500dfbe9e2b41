#include <string.h>
#include <zlib.h>
#include <zstd.h>

#include "core/inflate.h"
#include "core/random.h"
#include "support/support.h"

enum { SIZE = 3000000 };

static const unsigned char *plain(void) {
    unsigned char *data = SUP_NEW(test_arena(), unsigned char, SIZE);
    sup_random random = sup_random_create(1, 0);
    for (size_t i = 0; i < SIZE; i += 50)
        data[i] = (unsigned char)(256 * sup_random_uniform(&random));
    return data;
}

static sup_bytes pack(const unsigned char *data, bool zstd) {
    unsigned char *packed = SUP_NEW(test_arena(), unsigned char, SIZE);
    uLongf size = SIZE;
    if (zstd)
        size = ZSTD_compress(packed, SIZE, data, SIZE, 1);
    else
        cr_assert_eq(compress2(packed, &size, data, SIZE, 1), Z_OK);
    return (sup_bytes){packed, size};
}

Test(inflate, gives_the_data_up_to_any_limit_and_refuses_what_is_cut_off) {
    const unsigned char *data = plain();
    const size_t limits[] = {0, 17, SIZE, SIZE_MAX};
    for (int zstd = 0; zstd < 2; zstd++) {
        sup_bytes packed = pack(data, zstd), content;
        for (size_t k = 0; k < SUP_COUNT(limits); k++) {
            test_require(
                sup_inflate(test_context(), test_arena(), "a.gz", packed, limits[k], &content));
            cr_assert_eq(content.size, sup_size_min(limits[k], SIZE));
            cr_assert_eq(memcmp(content.data, data, content.size), 0);
        }
        packed.size /= 2;
        cr_assert_not(sup_inflate(test_context(), test_arena(), "a.gz", packed, SIZE, &content));
        cr_assert_str_eq(test_context()->message, "a.gz: its compressed data is cut off");
    }
}

Test(inflate, refuses_data_whose_checksum_is_wrong) {
    sup_bytes packed = pack(plain(), false), content;
    ((unsigned char *)packed.data)[packed.size - 1] ^= 1U;
    cr_assert_not(sup_inflate(test_context(), test_arena(), "a.gz", packed, SIZE, &content));
    cr_assert_str_eq(test_context()->message, "a.gz: its compressed data is damaged");
}
