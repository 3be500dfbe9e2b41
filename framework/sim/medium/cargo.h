// What a body's particles carry for drawing, and the splats that show them.
#ifndef SUP_SIM_MEDIUM_CARGO_H
#define SUP_SIM_MEDIUM_CARGO_H

#include "particles/swarm.h"
#include "sim/carrier.h"

// Refuses keys of output.splats that no body can honour.
bool sup_model_check_splats(const sup_model *model);

sup_cargo sup_object_cargo(const sup_model *model, const sup_object *object);
bool sup_object_flows(const sup_object *object);
// The most that what shows a body may stretch. For particles, it may shrink by as much.
double sup_object_stretch(const sup_model *model, const sup_object *object);

// The coefficients that follow the displacements, for each particle: the columns of F - I; or those
// of R - I, and after all of those, two with the covariance.
size_t sup_cargo_width(sup_cargo cargo);
// Sets one particle's among the `count` that q and velocity have.
void sup_cargo_read(const sup_particle *at, double stretch, size_t count, sup_vec3 *q,
                    sup_vec3 *velocity);

// What shows a body, in its appearance's coordinates: the moving splats, then round ones for the
// particles that fill it, which count as moving, and then the still ones.
typedef struct sup_outfit {
    sup_splats splats;
    uint32_t *particle; // that each moving one is; UINT32_MAX for one that only follows
    // Where material flows: for each moving one, the particles at the ends of its two longest axes.
    uint32_t (*ends)[4];
} sup_outfit;

sup_outfit sup_outfit_create(const sup_model *model, const sup_table *table, sup_arena *arena);
// Shrinks to grains the splats, posed by that carrier, under which the material has parted. A splat
// may be stretched `spare` times more than the carrier's F says.
void sup_outfit_crumble(const sup_outfit *outfit, const sup_carrier *carrier, double cell,
                        double spare, float *scales);
// Gives a troop's new particles the covariances of their splats, and the rest round ones.
void sup_outfit_load(const sup_table *table, const sup_swarm *swarm, const sup_troop *troop);

#endif
