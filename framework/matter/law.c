// Chooses between a plugin's own derivatives and those derived from its energy.
#include "matter/law.h"

#include <string.h>

#include "matter/invariants.h"
#include "matter/pointwise.h"
#include "matter/principal.h"

static bool is_of_stretches(const sup_law *law) {
    return law->vtable->energy && law->variables == SUP_STRETCHES;
}

void sup_law_stress(const sup_law *law, const sup_mat3_block *F, double *energy,
                    sup_mat3_block *P) {
    if (law->agent) {
        law->agent->stress(law->agent->data, F, energy, P);
        return;
    }
    if (law->vtable->stress) {
        law->vtable->stress(law->self, F, energy, P);
        return;
    }
    sup_energy_block psi;
    if (is_of_stretches(law)) {
        sup_axes axes;
        sup_axes_find(F, NULL, &axes);
        law->vtable->energy(law->self, axes.stretch.e, false, &psi);
        sup_principal_stress(&axes, &psi, P);
    } else {
        sup_invariants_stress(law, F, &psi, P);
    }
    memcpy(energy, psi.value, sizeof psi.value);
}

void sup_law_tangent(const sup_law *law, const sup_mat3_block *F, bool project,
                     sup_mat3_block *tangent) {
    if (law->agent) {
        law->agent->tangent(law->agent->data, F, project, tangent);
        return;
    }
    if (!law->vtable->hessian && is_of_stretches(law)) {
        sup_axes axes;
        sup_energy_block psi;
        sup_axes_find(F, NULL, &axes);
        law->vtable->energy(law->self, axes.stretch.e, true, &psi);
        sup_principal_tangent(&axes, &psi, project, tangent);
        return;
    }
    if (law->vtable->hessian)
        law->vtable->hessian(law->self, F, tangent);
    else
        sup_invariants_tangent(law, F, tangent);
    if (project)
        sup_tangent_project(tangent);
}

SUP_VECTORISED static void exponentiate(const sup_vec3_block *restrict strain,
                                        sup_vec3_block *restrict stretch) {
    for (int i = 0; i < 3; i++)
        for (int p = 0; p < SUP_BLOCK; p++)
            stretch->e[i][p] = exp(strain->e[i][p]);
}

// The derivatives by the stretches are entries of the stress and tangent at a diagonal F.
static void read_diagonal(const sup_law *law, const sup_vec3_block *stretch, bool second,
                          sup_energy_block *energy) {
    sup_mat3_block F = {0}, P, tangent[9];
    for (size_t i = 0; i < 3; i++)
        memcpy(F.e[4 * i], stretch->e[i], sizeof F.e[0]);
    sup_law_stress(law, &F, energy->value, &P);
    if (second)
        sup_law_tangent(law, &F, false, tangent);
    for (size_t i = 0; i < 3; i++) {
        memcpy(energy->first[i], P.e[4 * i], sizeof P.e[0]);
        for (size_t j = 0; j < 3 && second; j++)
            memcpy(energy->second[i][j], tangent[4 * i].e[4 * j], sizeof P.e[0]);
    }
}

void sup_law_principal(const sup_law *law, const sup_vec3_block *strain, bool second,
                       sup_energy_block *energy) {
    if (law->hencky) {
        sup_principal_hencky(law->lame, strain, second, energy);
        return;
    }
    sup_vec3_block stretch;
    exponentiate(strain, &stretch);
    if (is_of_stretches(law))
        law->vtable->energy(law->self, stretch.e, second, energy);
    else
        read_diagonal(law, &stretch, second, energy);
    sup_principal_to_strain(&stretch, second, energy);
}

// Compares the stress at stretches in and out of the axes with that of the stretches alone.
static void try_out(sup_law *law) {
    sup_vec3_block strain;
    sup_mat3_block F, P;
    sup_mat3 left = sup_mat_rotation(sup_vec(0.3, -0.7, 1.1)),
             right = sup_mat_rotation(sup_vec(-0.9, 0.5, 0.4));
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 e = sup_vec_scale(0.01 * (p + 1), sup_vec(sin(p), cos(2 * p), sin(3 * p + 1)));
        sup_block_set_vector(&strain, p, e);
        sup_block_set(&F, p, sup_mat_compose(left, sup_vec(exp(e.x), exp(e.y), exp(e.z)), right));
    }
    sup_energy_block own, hencky;
    sup_law_stress(law, &F, own.value, &P);
    sup_law_principal(law, &strain, false, &own);
    sup_principal_hencky(law->lame, &strain, false, &hencky);
    law->isotropic = law->variables != SUP_FIBRE;
    law->hencky = true;
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 tau = sup_energy_first(&own, p);
        sup_mat3 miss =
            sup_mat_sub(sup_mat_mul(sup_block_get(&P, p), sup_mat_transpose(sup_block_get(&F, p))),
                        sup_mat_compose(left, tau, left));
        double allowed = 1e-10 * (sup_vec_norm(tau) + law->lame.mu + fabs(law->lame.lambda));
        law->isotropic = law->isotropic && !(sqrt(sup_mat_dot(miss, miss)) > allowed);
        law->hencky = law->hencky && law->isotropic &&
                      sup_vec_distance(tau, sup_energy_first(&hencky, p)) <= allowed;
    }
}

bool sup_law_create(const sup_instance *material, sup_law *law) {
    const sup_setup *setup = &material->setup;
    *law = (sup_law){material->plugin->vtable, material->self, sup_param_lame(setup)};
    if (law->vtable->energy && law->vtable->variables)
        law->variables = law->vtable->variables(law->self);
    if ((unsigned)law->variables > SUP_FIBRE)
        return sup_param_fail(setup, NULL,
                              "the material '%s' names variables that there are not; its plugin "
                              "must give a sup_variables",
                              material->plugin->name);
    if (law->variables == SUP_FIBRE) {
        if (!sup_param_given(setup, "fibre"))
            return sup_param_fail(setup, NULL,
                                  "the material '%s' has no 'fibre'; its plugin must list "
                                  "SUP_FIBRE_PARAM among its parameters",
                                  material->plugin->name);
        law->fibre = sup_vec_unit(sup_param_vector(setup, "fibre"));
        if (!(fabs(sup_vec_norm(law->fibre) - 1) < 1e-9))
            return sup_param_fail(setup, "fibre",
                                  "'fibre' has no direction; give one, as [1, 0, 0]");
    }
    try_out(law);
    return true;
}
