// Reads a body's state from wherever it is kept.
#include "sim/record.h"

sup_subject sup_system_subject(const sup_system *system, size_t body) {
    if (body >= system->member_count)
        return sup_medium_subject(system->medium, body - system->member_count, false);
    const sup_member *member = &system->members[body];
    return (sup_subject){member->table, system->state.q + member->first,
                         system->state.velocity + member->first,
                         system->is_free + 3 * member->first};
}

sup_subject sup_system_subject_in_motion(const sup_system *system, size_t body) {
    return sup_object_is_particles(&system->model->objects[body])
               ? sup_medium_subject(system->medium, body - system->member_count, true)
               : sup_system_subject(system, body);
}

void sup_system_strains(const sup_system *system, size_t body, sup_strains *strains) {
    if (body >= system->member_count)
        sup_medium_strains(system->medium, body - system->member_count, strains);
    else
        sup_elastic_strains(system->members[body].elastic,
                            system->state.q + system->members[body].first, strains);
}

sup_vitals sup_system_vitals(const sup_system *system, size_t body) {
    if (body >= system->member_count)
        return sup_medium_vitals(system->medium, body - system->member_count);
    const sup_member *member = &system->members[body];
    const sup_vec3 *velocity = system->state.velocity;
    double mass = member->linear.mass.total.e[3],
           speed = member->object->solid->size * sup_member_norm(system, member, velocity);
    sup_vitals vitals = {mass, 0.5 * mass * speed * speed, .pin_forces = member->pin_forces};
    for (size_t a = 0; a < member->count; a++)
        vitals.momentum = sup_vec_step(vitals.momentum, member->linear.mass.first[a].e[3],
                                       velocity[member->first + a]);
    return vitals;
}

sup_figures sup_system_figures(const sup_system *system, size_t body) {
    if (body >= system->member_count)
        return sup_medium_figures(system->medium, body - system->member_count);
    const sup_member *member = &system->members[body];
    const sup_vec3 *q = system->state.q;
    return (sup_figures){member->linear.volume,
                         member->linear.mass.total.e[3],
                         member->linear.volume +
                             sup_elastic_swelling(member->elastic, q + member->first),
                         sup_elastic_plastic_strain(member->elastic),
                         member->object->solid->size * sup_member_norm(system, member, q),
                         member->dofs,
                         member->table->point_count,
                         member->table->time,
                         member->training,
                         sup_record_mean(member, q)};
}
