// The stand-in for a return map: its own return, its energy, and its fit.
#include "matter/cylinder.h"

// Farther than any strain.
static const double OPEN = 1e3;

// The plastic shear and change of volume.
typedef struct slip {
    double shear, volume;
} slip;

SUP_KERNEL slip slip_of(const sup_cylinder *c, int p, sup_vec3 trial) {
    double volume = sup_vec_sum(trial);
    return (slip){(1 - c->shear_kept[p]) * sup_max(sup_shear(trial) - c->radius[p], 0),
                  (1 - c->volume_kept[p]) * (volume - sup_clamp(volume, c->low[p], c->high[p]))};
}

SUP_VECTORISED static void project(const sup_cylinder *restrict c,
                                   const sup_vec3_block *restrict trial,
                                   sup_vec3_block *restrict strain) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 e = sup_block_vector(trial, p);
        slip s = slip_of(c, p, e);
        sup_block_set_vector(strain, p, sup_strain_less(e, s.shear, s.volume));
    }
}

SUP_VECTORISED static void differentiate(const sup_cylinder *restrict c,
                                         const sup_vec3_block *restrict trial,
                                         sup_mat3_block *restrict slope) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 e = sup_block_vector(trial, p), n = sup_vec_unit(sup_deviator(e));
        slip s = slip_of(c, p, e);
        // Along the deviator, across it, and in volume.
        double shear_kept = c->shear_kept[p], volume_kept = c->volume_kept[p];
        double along = s.shear > 0 ? shear_kept : 1,
               across = 1 - s.shear / sup_max(sup_shear(e), 1e-300),
               volume = s.volume != 0 ? volume_kept : 1;
        sup_block_set(
            slope, p,
            sup_mat_mix(
                1, sup_mat_mix(across, sup_mat_identity(), along - across, sup_mat_outer(n, n)),
                (volume - across) / 3, sup_mat_outer(sup_vec(1, 1, 1), sup_vec(1, 1, 1))));
    }
}

static void apply(const void *data, const sup_vec3_block *trial, sup_vec3_block *strain,
                  sup_mat3_block *slope) {
    project(data, trial, strain);
    if (slope)
        differentiate(data, trial, slope);
}

// The integral of the elastic strain over the plastic, which starts from `limit`.
SUP_KERNEL double work(double limit, double kept, double plastic) {
    return plastic * (limit + plastic * kept / (2 * (1 - kept)));
}

SUP_VECTORISED static void add_work(const sup_cylinder *restrict c, sup_lame m,
                                    const sup_vec3_block *restrict trial, double *restrict energy) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 e = sup_block_vector(trial, p);
        slip s = slip_of(c, p, e);
        energy[p] += 2 * m.mu * work(c->radius[p], c->shear_kept[p], s.shear) +
                     sup_bulk_modulus(m) * work(sup_clamp(sup_vec_sum(e), c->low[p], c->high[p]),
                                                c->volume_kept[p], s.volume);
    }
}

void sup_cylinder_energy(const sup_cylinder *cylinder, const sup_law *law,
                         const sup_vec3_block *trial, bool second, sup_energy_block *energy) {
    sup_relaxed relaxed;
    sup_relax(law, (sup_return){apply, cylinder}, trial, second, &relaxed);
    add_work(cylinder, law->lame, &relaxed.trial, relaxed.energy.value);
    *energy = relaxed.energy;
}

// A trial by its shear and volume, along each point's own deviator; and the same of its return.
typedef struct probe {
    _Alignas(64) double shear[SUP_BLOCK];
    double volume[SUP_BLOCK], returned_shear[SUP_BLOCK], returned_volume[SUP_BLOCK];
} probe;

SUP_VECTORISED static void aim(const sup_vec3_block *restrict own, const probe *restrict at,
                               sup_vec3_block *restrict strain) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 deviator = sup_deviator(sup_block_vector(own, p));
        // A point at rest takes any direction.
        deviator.x += sup_vec_norm(deviator) < 1e-14 ? 1 : 0;
        sup_block_set_vector(strain, p,
                             sup_vec_step(sup_vec_scale(at->volume[p] / 3, sup_vec(1, 1, 1)),
                                          at->shear[p], sup_vec_unit(sup_deviator(deviator))));
    }
}

SUP_VECTORISED static void split(const sup_vec3_block *restrict strain, double *restrict shear,
                                 double *restrict volume) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        shear[p] = sup_shear(sup_block_vector(strain, p));
        volume[p] = sup_vec_sum(sup_block_vector(strain, p));
    }
}

static void ask(const sup_instance *map, const sup_trial_block *own, probe *at) {
    sup_trial_block trial = *own;
    sup_flow_block flow;
    aim(&own->strain, at, &trial.strain);
    ((const sup_plasticity_vtable *)map->plugin->vtable)->project(map->self, &trial, &flow);
    split(&flow.strain, at->returned_shear, at->returned_volume);
}

static const double NUDGE = 1e-4, LEAST_NUDGE = 1e-9, MOST_KEPT = 0.999, ROUND_OFF = 1e-13;

// A line through the return of the point itself, or if that is elastic, of one just beyond the
// yield surface. Softening is left to the stress iteration, so the energy stays convex.
static void fit_shear(const sup_instance *map, const sup_trial_block *trial, const probe *own,
                      const double *excess, sup_cylinder *c) {
    probe near = *own;
    for (int p = 0; p < SUP_BLOCK; p++)
        if (excess[p] < 0)
            near.shear[p] =
                (own->shear[p] - excess[p] / (2 * sup_trial_get(trial, p).lame.mu)) * (1 + NUDGE);
    probe far = near;
    for (int p = 0; p < SUP_BLOCK; p++)
        far.shear[p] += NUDGE * near.shear[p] + LEAST_NUDGE;
    ask(map, trial, &near);
    ask(map, trial, &far);
    for (int p = 0; p < SUP_BLOCK; p++) {
        double s = near.shear[p], returned = near.returned_shear[p];
        double kept = sup_clamp((far.returned_shear[p] - returned) / (far.shear[p] - s), 0,
                                sup_min(returned / sup_max(s, 1e-300), MOST_KEPT));
        c->shear_kept[p] = kept;
        c->radius[p] =
            sup_max((returned - kept * s) / (1 - kept), excess[p] < 0 ? own->shear[p] : 0);
    }
}

// A point whose volume flows sets the cap on its side. Other caps are where a large change of
// volume alone would return to.
static void fit_volume(const sup_instance *map, const sup_trial_block *trial, const probe *own,
                       sup_cylinder *c) {
    probe pulled = {0}, pressed = {0}, far = *own;
    for (int p = 0; p < SUP_BLOCK; p++) {
        pulled.volume[p] = 1;
        pressed.volume[p] = -1;
        far.volume[p] += copysign(NUDGE * fabs(own->volume[p]) + LEAST_NUDGE,
                                  own->volume[p] - own->returned_volume[p]);
    }
    ask(map, trial, &pulled);
    ask(map, trial, &pressed);
    ask(map, trial, &far);
    for (int p = 0; p < SUP_BLOCK; p++) {
        double v = own->volume[p], returned = own->returned_volume[p];
        double high = pulled.returned_volume[p] < 1 - ROUND_OFF
                          ? sup_max(pulled.returned_volume[p], returned)
                          : OPEN,
               low = pressed.returned_volume[p] > ROUND_OFF - 1
                         ? sup_min(pressed.returned_volume[p], returned)
                         : -OPEN;
        double kept = sup_clamp((far.returned_volume[p] - returned) / (far.volume[p] - v), 0,
                                MOST_KEPT),
               cap = (returned - kept * v) / (1 - kept);
        bool opens = v - returned > ROUND_OFF, packs = returned - v > ROUND_OFF;
        c->volume_kept[p] = opens || packs ? kept : 0;
        c->high[p] = opens ? cap : sup_max(high, packs ? cap : -OPEN);
        c->low[p] = packs ? cap : sup_min(low, c->high[p]);
    }
}

void sup_cylinder_fit(const sup_instance *map, const sup_trial_block *trial,
                      sup_cylinder *cylinder) {
    sup_flow_block unmoved = {trial->strain};
    for (int p = 0; p < SUP_BLOCK; p++)
        unmoved.history[p] = trial->history[p];
    _Alignas(64) double excess[SUP_BLOCK];
    ((const sup_plasticity_vtable *)map->plugin->vtable)->yield(map->self, trial, &unmoved, excess);
    probe own;
    split(&trial->strain, own.shear, own.volume);
    ask(map, trial, &own);
    fit_shear(map, trial, &own, excess, cylinder);
    fit_volume(map, trial, &own, cylinder);
}
