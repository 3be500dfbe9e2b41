// The viscous branch of a viscoelastic material.
#include "matter/maxwell.h"

#include "matter/principal.h"

// The moduli of the spring that stands for the branch over a step.
static sup_lame softened(sup_branch branch, double step) {
    double mu = branch.lame.mu / (1 + step / branch.shear_time),
           bulk = sup_bulk_modulus(branch.lame) / (1 + step / branch.bulk_time);
    return (sup_lame){mu, bulk - 2 * mu / 3};
}

SUP_VECTORISED static void add(size_t count, const double *restrict term, double *restrict sum) {
    for (size_t k = 0; k < count; k++)
        sum[k] += term[k];
}

static void add_stress(const sup_axes *axes, sup_energy_block *psi, double *energy,
                       sup_mat3_block *P) {
    sup_mat3_block own;
    sup_principal_to_stretch(&axes->stretch, false, psi);
    sup_principal_stress(axes, psi, &own);
    add(SUP_BLOCK, psi->value, energy);
    add(sizeof own / sizeof(double), (const double *)&own, (double *)P);
}

void sup_maxwell_stress(sup_branch branch, double step, const sup_mat3_block *F,
                        const sup_mat3_block *G, double *energy, sup_mat3_block *P) {
    sup_axes axes;
    sup_energy_block psi;
    sup_axes_find(F, G, &axes);
    sup_principal_hencky(softened(branch, step), &axes.strain, false, &psi);
    add_stress(&axes, &psi, energy, P);
}

void sup_maxwell_tangent(sup_branch branch, double step, const sup_mat3_block *F,
                         const sup_mat3_block *G, bool project, sup_mat3_block *tangent) {
    sup_axes axes;
    sup_energy_block psi;
    sup_mat3_block own[9];
    sup_axes_find(F, G, &axes);
    sup_principal_hencky(softened(branch, step), &axes.strain, true, &psi);
    sup_principal_to_stretch(&axes.stretch, true, &psi);
    sup_principal_tangent(&axes, &psi, project, own);
    add((size_t)81 * SUP_BLOCK, (const double *)own, (double *)tangent);
}

void sup_maxwell_relax(sup_branch branch, double step, const sup_mat3_block *F,
                       const sup_mat3_block *G, double *stored, sup_mat3_block *P,
                       sup_mat3_block *next) {
    sup_axes axes;
    sup_vec3_block strain;
    sup_energy_block psi;
    sup_axes_find(F, G, &axes);
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set_vector(&strain, p,
                             sup_maxwell_strain(branch, step, sup_block_vector(&axes.strain, p)));
    sup_principal_hencky(branch.lame, &strain, false, &psi);
    add_stress(&axes, &psi, stored, P);
    sup_axes_flow(&axes, G, &strain, next);
}
