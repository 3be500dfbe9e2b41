// The renderer: a list of things and a camera give an image. It knows no files and no simulation.
// Colours are sRGB from 0 to 1, and blend as they stand, as splats and fields were trained to.
#ifndef SUP_RENDER_RENDER_H
#define SUP_RENDER_RENDER_H

#include "render/camera.h"
#include "supple/geometry.h"

typedef enum sup_thing_kind {
    SUP_THING_SURFACE, // triangles; without them, a ball at each vertex
    SUP_THING_SPLATS,  // only the moving ones cast a shadow
    SUP_THING_FIELD,
    SUP_THING_PLANE,  // seen only from the side of its normal
    SUP_THING_SOLID,  // known by its distance; it casts no shadow
    SUP_THING_SECTION // where a plane cuts such a solid
} sup_thing_kind;

// Finds the rest point that a deformation has taken to `point`, and the direction that has become
// `direction`. False where the body is not.
typedef struct sup_warp {
    bool (*back)(const void *data, sup_vec3 *point, sup_vec3 *direction);
    const void *data;
} sup_warp;

typedef struct sup_radiance {
    sup_box bounds; // as it is drawn
    double step;    // between samples along a ray
    // As a geometry's, at rest.
    void (*sample)(const void *data, size_t count, const sup_vec3 *points,
                   const sup_vec3 *directions, float *densities, float *colours);
    const void *data;
    sup_warp warp; // without a function, the field is drawn at rest
} sup_radiance;

typedef struct sup_thing {
    sup_thing_kind kind;
    sup_vec3 colour; // of all but splats, fields and surfaces that have their own
    sup_surface surface;
    double radius; // of a surface's balls
    sup_splats splats;
    sup_radiance field;
    sup_vec3 point, normal; // of a plane or a section
    sup_vec3 across;        // in a plane, the first axis of its pattern; or zero
    double (*distance)(const void *data, sup_vec3 point, sup_vec3 *normal);
    const void *data;
    // The side of the squares of a faint pattern, or 0. On a surface it follows x and y of `rest`.
    double checker;
    const sup_vec3 *rest;
} sup_thing;

typedef struct sup_stage {
    size_t count;
    sup_thing *things;
    sup_vec3 background, up;
    sup_box focus; // what matters: shadows are cast around it, and planes fade far from it
    // Lights from the camera, without shadows: a colour is scaled by 0.3 + 0.7 cos^2 of the angle
    // between the normal and the ray.
    bool headlight;
} sup_stage;

typedef struct sup_image {
    int width, height;
    float *pixels; // [height][width][3], from the top
} sup_image;

sup_image sup_render(sup_arena *arena, const sup_stage *stage, const sup_camera *camera);

// What casts shadows, alone. A pixel holds the share of it that is covered, and that times the
// mean of d and of d^2, where d is the depth past the centre of the focus, over its diagonal.
sup_image sup_render_cover(sup_arena *arena, const sup_stage *stage, const sup_camera *camera);

// [height][width][3]
uint8_t *sup_image_bytes(sup_arena *arena, sup_image image);

#endif
