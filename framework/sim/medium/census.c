// What the records read of the particles.
#include "sim/medium/cargo.h"
#include "sim/medium/state.h"

void sup_medium_measure(sup_medium *medium, sup_pass pass) {
    SUP_PHASE(medium->model->context, PARTICLES);
    sup_swarm *swarm = &medium->swarm;
    pass.measures = true;
    sup_swarm_pass(swarm, &pass);
    medium->pending = medium->speed = 0;
    for (const sup_piece *piece = swarm->pieces; piece < swarm->pieces + swarm->piece_count;
         piece++)
        medium->speed = sup_max(medium->speed, piece->census.speed);
    for (size_t b = 0; b < medium->model->object_count; b++)
        medium->crowds[b].is_read = false;
}

static sup_census census_of(const sup_medium *medium, size_t body) {
    const sup_swarm *swarm = &medium->swarm;
    sup_census sum = {0};
    for (size_t k = 0; k < swarm->piece_count; k++) {
        const sup_census *own = &swarm->pieces[k].census;
        if (medium->bands[swarm->pieces[k].troop].body == body)
            sum = (sup_census){sum.volume + own->volume,
                               sum.mass + own->mass,
                               sum.kinetic + own->kinetic,
                               sum.stored + own->stored,
                               sum.present_volume + own->present_volume,
                               sum.plastic_strain + own->plastic_strain,
                               sup_vec_add(sum.momentum, own->momentum)};
    }
    return sum;
}

sup_vitals sup_medium_vitals(sup_medium *medium, size_t body) {
    sup_census census = census_of(medium, body);
    return (sup_vitals){census.mass, census.kinetic, census.momentum,
                        medium->crowds[body].pin_forces};
}

sup_vec3 sup_medium_displacement(const sup_medium *medium, size_t body, const sup_particle *at) {
    sup_vec3 u = sup_vec_sub(sup_particle_position(at),
                             medium->crowds[body].table->rule.points[at->troop->id[at->p]]);
    u.z = medium->swarm.is_plane ? 0 : u.z;
    return u;
}

static void read_troop(const sup_medium *medium, size_t troop, sup_crowd *crowd) {
    double stretch = sup_object_stretch(medium->model, crowd->object);
    for (sup_particle at = sup_particle_before(&medium->swarm, troop); sup_particle_next(&at);) {
        size_t id = at.troop->id[at.p];
        crowd->q[id] = medium->shown
                           ? medium->shown[crowd->first + id]
                           : sup_medium_displacement(medium, medium->bands[troop].body, &at);
        if (crowd->velocity)
            crowd->velocity[id] = sup_particle_vector(&at, SUP_V);
        if (at.troop->carries)
            sup_cargo_read(&at, stretch, crowd->table->point_count, crowd->q, crowd->velocity);
    }
}

// Particles that are yet to be born wait at rest.
sup_subject sup_medium_subject(sup_medium *medium, size_t body, bool in_motion) {
    sup_crowd *crowd = &medium->crowds[body];
    if (!crowd->q)
        crowd->q = SUP_NEW(medium->model->arena, sup_vec3, crowd->table->functions);
    if (!crowd->velocity && (in_motion || crowd->table->functions > crowd->table->point_count)) {
        crowd->velocity = SUP_NEW(medium->model->arena, sup_vec3, crowd->table->functions);
        crowd->is_read = false;
    }
    for (size_t t = 0; t < medium->swarm.troop_count && !crowd->is_read && medium->swarm.is_sorted;
         t++)
        if (medium->bands[t].body == body)
            read_troop(medium, t, crowd);
    crowd->is_read = true;
    return (sup_subject){crowd->table, crowd->q, crowd->velocity,
                         .waiting = crowd->table->point_count - crowd->copies * crowd->count};
}

void sup_medium_strains(const sup_medium *medium, size_t body, sup_strains *strains) {
    for (size_t t = 0; t < medium->swarm.troop_count && !medium->fault; t++)
        for (sup_particle at = sup_particle_before(&medium->swarm, t);
             medium->bands[t].body == body && sup_particle_next(&at);) {
            size_t history = at.troop->history;
            strains[at.troop->id[at.p]] = sup_strains_of(
                sup_particle_matrix(&at, SUP_F),
                history ? sup_particle_number(&at, history + SUP_PLASTIC_STRAIN) : 0);
        }
}

sup_figures sup_medium_figures(sup_medium *medium, size_t body) {
    const sup_crowd *crowd = &medium->crowds[body];
    sup_census census = census_of(medium, body);
    double squares = 0;
    sup_vec3 moment = {0};
    for (size_t t = 0; t < medium->swarm.troop_count && !medium->fault; t++)
        for (sup_particle at = sup_particle_before(&medium->swarm, t);
             medium->bands[t].body == body && sup_particle_next(&at);) {
            sup_vec3 u = sup_medium_displacement(medium, body, &at);
            squares += sup_particle_mass(&at) * sup_vec_dot(u, u);
            moment = sup_vec_step(moment, sup_particle_mass(&at), u);
        }
    return (sup_figures){census.volume,
                         census.mass,
                         census.present_volume,
                         census.mass > 0 ? census.plastic_strain / census.volume : 0,
                         census.mass > 0 ? sqrt(squares / census.mass) : 0,
                         crowd->dofs,
                         crowd->count * crowd->copies,
                         crowd->table->time,
                         crowd->training,
                         sup_vec_scale(census.mass > 0 ? 1 / census.mass : 0, moment)};
}
