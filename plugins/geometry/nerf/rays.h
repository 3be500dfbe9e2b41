// Rays through a field: what they show, and how that changes with the field's values.
#ifndef SUP_NERF_RAYS_H
#define SUP_NERF_RAYS_H

#include "field.h"
#include "views.h"

enum { SUP_MOST_RAY_SAMPLES = 256 };

// What lies about the field.
typedef struct sup_surroundings {
    sup_box extent; // beyond which there is nothing
    double near;    // nor is there within this distance of a camera
    // Where this is false, training takes each ray's backdrop at random, so that the field must be
    // clear where the image is and opaque elsewhere.
    bool has_backdrop;
    float backdrop[3];
} sup_surroundings;

typedef struct sup_ray_sample {
    float at[3];
    float weight;   // its share of the ray's colour
    float value[4]; // its colour and optical depth; then the gradient by their raw values
    float slope[4]; // of the colour
    float light;    // the fraction that passes it
    float along;    // in cells
} sup_ray_sample;

typedef struct sup_field_ray {
    sup_ray_sample *samples; // room for SUP_MOST_RAY_SAMPLES
    size_t count;
    float direction[3];
    float colour[3], light; // without the backdrop, and the fraction that reaches that
    double depth;           // at which half the light is gone, or infinite
    float error;            // squared, of its colour, once the loss is taken
} sup_field_ray;

// `phase`, from 0 to 1, shifts the samples along the ray.
void sup_ray_march(const sup_radiance_field *field, const sup_surroundings *about, sup_vec3 origin,
                   sup_vec3 direction, double phase, sup_field_ray *ray);

// Returns the squared error against a pixel, both over `backdrop`, plus `tightness` times the mean
// distance in cells between the ray's weights (Barron et al. 2022). The samples get its gradient.
float sup_ray_loss(sup_field_ray *ray, const uint8_t *pixel, const float *backdrop,
                   float tightness);

// What a row has gathered from rays.
typedef struct sup_gathered {
    sup_row *gradients;
    float *weights; // the largest share of a ray's colour; 0 if no ray came by
} sup_gathered;

// Adds the ray's gradient to the rows of one of `shares` parts of the grid. Each row is summed in
// the order of the calls, so the result does not depend on the number of parts.
void sup_ray_scatter(const sup_radiance_field *field, const sup_field_ray *ray, size_t share,
                     size_t shares, sup_gathered gathered);

#endif
