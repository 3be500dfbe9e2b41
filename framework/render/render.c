// The passes, and the sorting of items into tiles.
#include "render/pass.h"

static int tiles_along(int pixels) { return (pixels + SUP_TILE - 1) / SUP_TILE; }

sup_rect sup_rect_around(const sup_camera *camera, sup_box box) {
    if (!(box.min.x <= box.max.x && box.min.y <= box.max.y))
        return (sup_rect){0};
    return (sup_rect){(int)sup_clamp(box.min.x, 0, camera->width),
                      (int)sup_clamp(box.min.y, 0, camera->height),
                      (int)sup_clamp(box.max.x + 1, 0, camera->width),
                      (int)sup_clamp(box.max.y + 1, 0, camera->height)};
}

// Counts the item in its tiles, and once there is a list, enters it there.
static void enter(const sup_bins *bins, size_t columns, size_t *ends, uint32_t item) {
    sup_rect rect = bins->rects[item];
    if (sup_rect_is_empty(rect))
        return;
    for (int row = rect.top / SUP_TILE; row < tiles_along(rect.bottom); row++)
        for (int column = rect.left / SUP_TILE; column < tiles_along(rect.right); column++) {
            size_t place = ends[(size_t)row * columns + (size_t)column]++;
            if (bins->items)
                bins->items[place] = item;
        }
}

sup_bins sup_bins_create(sup_arena *arena, const sup_camera *camera, size_t count, sup_rect *rects,
                         const uint32_t *order) {
    size_t columns = (size_t)tiles_along(camera->width),
           tiles = columns * (size_t)tiles_along(camera->height);
    sup_bins bins = {rects, SUP_NEW(arena, size_t, tiles + 2)};
    for (size_t i = 0; i < count; i++)
        enter(&bins, columns, bins.start + 2, (uint32_t)i);
    for (size_t t = 2; t < tiles + 2; t++)
        bins.start[t] += bins.start[t - 1];
    bins.items = SUP_NEW(arena, uint32_t, bins.start[tiles + 1]);
    for (size_t i = 0; i < count; i++)
        enter(&bins, columns, bins.start + 1, order ? order[i] : (uint32_t)i);
    return bins;
}

static void draw_tile(const sup_pass *pass, int index, sup_image image) {
    int left = index % tiles_along(image.width) * SUP_TILE,
        top = index / tiles_along(image.width) * SUP_TILE;
    sup_tile tile = {(size_t)index,
                     sup_rect_within((sup_rect){left, top, left + SUP_TILE, top + SUP_TILE},
                                     (sup_rect){0, 0, image.width, image.height})};
    for (int p = 0; p < SUP_TILE * SUP_TILE; p++)
        for (int s = 0; s < SUP_SAMPLES; s++) {
            tile.pixels[p / SUP_TILE][p % SUP_TILE].depth[s] = INFINITY;
            tile.pixels[p / SUP_TILE][p % SUP_TILE].through[s] = 1;
        }
    sup_opaque_draw(pass, &tile);
    sup_clear_draw(pass, &tile);
    sup_shade_draw(pass, &tile, image);
}

static sup_image draw(sup_arena *arena, sup_pass pass) {
    const sup_camera *camera = pass.camera;
    sup_image image = {camera->width, camera->height,
                       SUP_NEW(arena, float, 3 * (size_t)camera->width * (size_t)camera->height)};
    sup_arena *scratch = sup_arena_create(arena);
    pass.middle = sup_camera_local(camera, sup_box_center(pass.stage->focus)).z;
    pass.span = sup_vec_norm(sup_box_sides(pass.stage->focus));
    pass.near = 0.02 * sup_min(pass.span, sup_max(pass.middle, 0.01 * pass.span));
    sup_opaque_prepare(&pass, scratch);
    sup_clear_prepare(&pass, scratch);
    if (!pass.cover)
        sup_shade_prepare(&pass, scratch);
    int tiles = tiles_along(image.width) * tiles_along(image.height);
#pragma omp parallel for schedule(dynamic)
    for (int t = 0; t < tiles; t++)
        draw_tile(&pass, t, image);
    sup_arena_destroy(scratch);
    return image;
}

sup_image sup_render(sup_arena *arena, const sup_stage *stage, const sup_camera *camera) {
    return draw(arena, (sup_pass){stage, camera});
}

sup_image sup_render_cover(sup_arena *arena, const sup_stage *stage, const sup_camera *camera) {
    return draw(arena, (sup_pass){stage, camera, .cover = true});
}

uint8_t *sup_image_bytes(sup_arena *arena, sup_image image) {
    size_t count = 3 * (size_t)image.width * (size_t)image.height;
    uint8_t *bytes = SUP_NEW(arena, uint8_t, count);
    for (size_t k = 0; k < count; k++)
        bytes[k] = (uint8_t)sup_clamp(255.0 * image.pixels[k] + 0.5, 0, 255);
    return bytes;
}
