// PNG and JPEG images, told apart by their first bytes.
#include <png.h>
#include <string.h>
#include <turbojpeg.h>

#include "core/files.h"
#include "views.h"

// Neither format packs more pixels than this into a byte.
enum { MOST_PIXELS_A_BYTE = 8 * 1032, MOST_PIXELS = 1 << 27 };

typedef struct image {
    sup_context *context;
    sup_arena *arena;
    const char *path;
    sup_bytes file;
    bool wants_pixels;
    size_t width, height;
    uint8_t *pixels; // RGBA, with the colours not yet multiplied
} image;

static bool damaged(const image *im, const char *cause) {
    return sup_fail(im->context, SUP_BAD_INPUT, "%s: the image is damaged or cut off: %s", im->path,
                    cause);
}

static bool make_room(image *im, size_t width, size_t height) {
    im->width = width;
    im->height = height;
    if (width * height == 0 || width * height / MOST_PIXELS_A_BYTE > im->file.size)
        return damaged(im, sup_format(im->arena, "it cannot hold %zu x %zu pixels", width, height));
    if (width * height > MOST_PIXELS)
        return sup_fail(im->context, SUP_BAD_INPUT, "%s: %zu x %zu pixels are too many; shrink it",
                        im->path, width, height);
    if (im->wants_pixels)
        im->pixels = SUP_NEW(im->arena, uint8_t, 4 * width * height);
    return true;
}

static void release_png(void *png) { png_image_free(png); }

static bool read_png(image *im) {
    png_image *png = SUP_NEW(im->arena, png_image, 1);
    png->version = PNG_IMAGE_VERSION;
    sup_arena_defer(im->arena, release_png, png);
    if (!png_image_begin_read_from_memory(png, im->file.data, im->file.size))
        return damaged(im, png->message);
    png->format = PNG_FORMAT_RGBA;
    png->flags |= PNG_IMAGE_FLAG_16BIT_sRGB; // libpng would take 16 bits for linear light
    return make_room(im, png->width, png->height) &&
           (!im->pixels || png_image_finish_read(png, NULL, im->pixels, 0, NULL) ||
            damaged(im, png->message));
}

static void release_jpeg(void *decoder) { tjDestroy(decoder); }

static bool read_jpeg(image *im) {
    tjhandle decoder = tjInitDecompress();
    if (!decoder)
        return sup_fail(im->context, SUP_FAILED, "%s: %s", im->path, tjGetErrorStr2(NULL));
    sup_arena_defer(im->arena, release_jpeg, decoder);
    int width = 0, height = 0, sampling = 0, space = 0;
    if (tjDecompressHeader3(decoder, im->file.data, im->file.size, &width, &height, &sampling,
                            &space) != 0)
        return damaged(im, tjGetErrorStr2(decoder));
    return make_room(im, (size_t)width, (size_t)height) &&
           (!im->pixels ||
            tjDecompress2(decoder, im->file.data, im->file.size, im->pixels, width, 0, height,
                          TJPF_RGBA, TJFLAG_STOPONWARNING | TJFLAG_LIMITSCANS) == 0 ||
            damaged(im, tjGetErrorStr2(decoder)));
}

static bool read_image(image *im) {
    if (!sup_file_read(im->context, im->arena, im->path, &im->file))
        return false;
    if (im->file.size >= 4 && memcmp(im->file.data, "\x89PNG", 4) == 0)
        return read_png(im);
    if (im->file.size >= 2 && memcmp(im->file.data, "\xFF\xD8", 2) == 0)
        return read_jpeg(im);
    return sup_fail(im->context, SUP_BAD_INPUT, "%s: %s", im->path,
                    im->file.size ? "the image is neither PNG nor JPEG; convert it to one of them"
                                  : "the image is empty");
}

bool sup_view_measure(sup_context *context, sup_arena *arena, sup_view *view) {
    image im = {context, sup_arena_create(arena), view->path};
    bool read = read_image(&im);
    view->width = (int)im.width;
    view->height = (int)im.height;
    sup_arena_destroy(im.arena);
    return read;
}

// The mean over a block of `factor` by `factor` pixels.
static void average(const image *im, size_t factor, size_t column, size_t row, uint8_t *mean) {
    size_t sums[4] = {0}, whole = 255 * factor * factor;
    for (size_t y = row * factor; y < (row + 1) * factor; y++)
        for (size_t x = column * factor; x < (column + 1) * factor; x++) {
            const uint8_t *pixel = im->pixels + 4 * (y * im->width + x);
            for (int c = 0; c < 4; c++)
                sums[c] += (size_t)(c < 3 ? pixel[c] : 255) * pixel[3];
        }
    for (int c = 0; c < 4; c++)
        mean[c] = (uint8_t)((sums[c] + whole / 2) / whole);
}

static void shrink(const image *im, sup_arena *arena, sup_view *view, size_t longest) {
    size_t factor = sup_size_min((sup_size_max(im->width, im->height) + longest - 1) / longest,
                                 sup_size_min(im->width, im->height));
    size_t sides[2] = {im->width, im->height}, kept[2] = {im->width / factor, im->height / factor};
    uint8_t *pixels = SUP_NEW(arena, uint8_t, 4 * kept[0] * kept[1]);
    for (size_t p = 0; p < kept[0] * kept[1]; p++)
        average(im, factor, p % kept[0], p / kept[0], pixels + 4 * p);
    // What is left over at the right and the bottom is cut away.
    for (int i = 0; i < 2; i++) {
        double gain = (double)sides[i] / (double)(kept[i] * factor);
        view->lens.focal[i] *= gain;
        view->lens.center[i] *= gain;
    }
    view->width = (int)kept[0];
    view->height = (int)kept[1];
    view->pixels = pixels;
}

bool sup_view_load(sup_context *context, sup_arena *arena, sup_view *view, int longest) {
    image im = {context, sup_arena_create(arena), view->path, .wants_pixels = true};
    bool read = read_image(&im);
    if (read && im.pixels)
        shrink(&im, arena, view, (size_t)longest);
    sup_arena_destroy(im.arena);
    return read;
}
