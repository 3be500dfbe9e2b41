// Takes out of a body's still splats those that another body shows.
#include "sim/backdrop.h"

#include <stdlib.h>
#include <string.h>

#include "core/files.h"
#include "math/harmonics.h"

static sup_splats splats_of(const sup_object *object) {
    return object->appearance->vtable->splats(object->appearance->instance.self);
}

// NULL unless it shows splats from a file.
static const char *capture_of(const sup_object *object, sup_arena *arena) {
    const char *path = sup_node_text(object->appearance->instance.setup.config, "path");
    return path && object->appearance->vtable->splats ? sup_path_absolute(arena, path) : NULL;
}

// Each body has sorted and thinned the file in its own way, so a splat is known by its centre.
static int by_place(const void *first, const void *second) {
    const sup_vec3 *a = first, *b = second;
    int i = a->x != b->x ? 0 : a->y != b->y ? 1 : 2;
    return (a->e[i] > b->e[i]) - (a->e[i] < b->e[i]);
}

static const void *kept_rows(sup_arena *arena, const void *rows, size_t width, size_t count,
                             const uint32_t *kept) {
    char *copy = sup_alloc(arena, count, width);
    for (size_t k = 0; k < count; k++)
        memcpy(copy + k * width, (const char *)rows + kept[k] * width, width);
    return copy;
}

static sup_splats without(sup_splats all, sup_arena *arena, sup_arena *scratch, sup_points taken) {
    qsort(taken.points, taken.count, sizeof *taken.points, by_place);
    uint32_t *kept = SUP_NEW(scratch, uint32_t, all.count);
    size_t n = 0;
    for (uint32_t s = 0; s < all.count; s++)
        if (s < all.moving ||
            !bsearch(&all.centers[s], taken.points, taken.count, sizeof *taken.points, by_place))
            kept[n++] = s;
    return (sup_splats){n,
                        all.moving,
                        all.degree,
                        kept_rows(arena, all.centers, sizeof(sup_vec3), n, kept),
                        kept_rows(arena, all.scales, 3 * sizeof(float), n, kept),
                        kept_rows(arena, all.rotations, 4 * sizeof(float), n, kept),
                        kept_rows(arena, all.opacities, sizeof(float), n, kept),
                        kept_rows(arena, all.harmonics,
                                  3 * sup_harmonics_count(all.degree) * sizeof(float), n, kept)};
}

sup_splats sup_object_splats(const sup_model *model, const sup_object *object, sup_arena *arena) {
    sup_splats own = splats_of(object);
    sup_arena *scratch = sup_arena_create(arena);
    sup_points taken = {0};
    for (const sup_object *o = model->objects; o < model->objects + model->object_count; o++) {
        if (o == object || !sup_string_equal(capture_of(o, scratch), capture_of(object, scratch)))
            continue;
        sup_splats other = splats_of(o);
        if (o < object && other.count > other.moving)
            own.count = own.moving;
        for (size_t s = 0; s < other.moving && own.count > own.moving; s++)
            SUP_PUSH(scratch, taken.points, taken.count, other.centers[s]);
    }
    if (own.count > own.moving && taken.count > 0)
        own = without(own, arena, scratch, taken);
    sup_arena_destroy(scratch);
    return own;
}
