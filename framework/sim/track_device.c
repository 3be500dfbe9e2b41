// Sends a track's splats to the device once, and then only the body's coefficients.
#include "sim/track_device.h"

#include "sim/splat_kernel.h"

typedef struct sup_far_splats {
    sup_splats_pose_job job;
    sup_vec3 *q, *mapped;
    double *maps; // a carrier's four, one after another
} sup_far_splats;

// These expect `device` and `arena`.
#define MIRROR(items, count) sup_device_mirror(device, arena, items, count, sizeof *(items))
#define ROOM(type, count) SUP_DEVICE_NEW(device, arena, type, count)

static sup_splat_mover send_splats(sup_device *device, sup_arena *arena, const sup_splats *rest) {
    size_t count = rest->count,
           width = rest->degree > 0 ? 3 * sup_harmonics_count(rest->degree) : 0;
    sup_harmonic_fit fit = sup_harmonic_fit_create();
    return (sup_splat_mover){{count, rest->moving, rest->degree, MIRROR(rest->centers, count),
                              MIRROR(rest->scales, 3 * count), MIRROR(rest->rotations, 4 * count),
                              NULL, MIRROR(rest->harmonics, (width * count))},
                             .fit = MIRROR(&fit, 1),
                             ROOM(sup_vec3, count),
                             ROOM(float, 3 * count),
                             ROOM(float, 4 * count),
                             ROOM(float, (width * count))};
}

static void send_carrier(sup_device *device, sup_arena *arena, const sup_track *track,
                         sup_far_splats *far) {
    const sup_carrier *carrier = &track->splats;
    size_t moving = track->outfit.splats.moving, size = carrier->count * track->table->functions;
    far->job.samples = carrier->count;
    far->job.sample = MIRROR(carrier->sample, moving);
    far->job.rest = MIRROR(carrier->rest, carrier->count);
    far->job.nudge = carrier->nudge;
    if (!carrier->nudged) {
        far->job.particle = MIRROR(track->outfit.particle, moving);
        return;
    }
    far->job.mapped = far->mapped = ROOM(sup_vec3, 4 * carrier->count);
    far->maps = ROOM(double, 4 * size);
    for (size_t k = 0; k < 4 && far->maps; k++)
        sup_device_put(device, far->maps + k * size, carrier->maps[k].value, size * sizeof(double));
}

static sup_far_splats *send(sup_device *device, sup_arena *arena, const sup_track *track) {
    sup_far_splats *far = SUP_NEW(arena, sup_far_splats, 1);
    const sup_embedding *e = &track->embedding;
    far->job.mover = send_splats(device, arena, &track->outfit.splats);
    far->job.q = far->q = ROOM(sup_vec3, track->table->functions);
    if (e->start)
        far->job.embedding = (sup_embedding){
            e->count, MIRROR(e->origins, e->count), MIRROR(e->start, e->count + 1),
            MIRROR(e->node, e->start[e->count]), MIRROR(e->weights, e->start[e->count])};
    else
        send_carrier(device, arena, track, far);
    return far;
}

sup_splats sup_track_splats_on(sup_device *device, sup_track *track, sup_arena *arena,
                               const sup_splat_motion *motion, const sup_vec3 *q) {
    if (!track->far)
        track->far = send(device, track->system->model->arena, track);
    const sup_far_splats *far = track->far;
    sup_splat_mover here = sup_splat_mover_create(arena, &track->outfit.splats, motion);
    sup_splats_pose_job job = far->job;
    sup_splat_mover *there = &job.mover;
    there->most = here.most;
    there->motion = (sup_splat_motion){motion->scale, motion->rotation, motion->translation,
                                       .covariance = motion->covariance, motion->fixed_harmonics};
    job.particle = motion->spread ? job.particle : NULL;

    size_t n = track->table->functions, count = here.rest.count;
    sup_device_put(device, far->q, q, n * sizeof *q);
    if (far->maps)
        device->backend->gemm(SUP_AB, 4 * job.samples, 3, n, far->maps, n, (double *)far->q, 3, 0,
                              (double *)far->mapped, 3);
    sup_device_launch(device, "splats_pose", count, &job);
    sup_device_get(device, here.centers, there->centers, count * sizeof(sup_vec3));
    sup_device_get(device, here.scales, there->scales, 3 * count * sizeof(float));
    sup_device_get(device, here.rotations, there->rotations, 4 * count * sizeof(float));
    if (here.harmonics)
        sup_device_get(device, here.harmonics, there->harmonics,
                       3 * sup_harmonics_count(here.rest.degree) * count * sizeof(float));
    return sup_splats_moved(&here);
}
