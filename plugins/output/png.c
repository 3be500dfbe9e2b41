// Writes each picture of the scene as a PNG file.
#include <png.h>

#include "frames.h"

static bool write_picture(void *self, sup_context *context, sup_arena *scratch,
                          const sup_picture *picture) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)picture->width,
                       .height = (png_uint_32)picture->height,
                       .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    char *bytes = SUP_NEW(scratch, char, size);
    if (!png_image_write_to_memory(&image, bytes, &size, 0, picture->pixels, 0, NULL))
        return sup_fail(context, SUP_FAILED, "%s: cannot make a PNG file: %s", picture->folder,
                        image.message);
    return sup_frame_save(context, &(sup_frame){picture->folder, .index = picture->index}, "png",
                          &(sup_text){scratch, bytes, size});
}

static const sup_output_vtable vtable = {.picture = write_picture};

const sup_plugin sup_output_png = {SUP_PLUGIN_HEAD,
                                   .kind = "output",
                                   .name = "png",
                                   .summary = "a picture of the whole scene, as a PNG file a frame",
                                   .create = sup_frames_create,
                                   SUP_VTABLE(vtable)};
