// Evaluates a typed energy at chosen stretches, to refuse one that no solid has.
#include "config/node.h"
#include "expression.h"

// The points of a trial. A kink at rest shows in the two that are next to it.
enum { REST, SHRUNK, SWOLLEN, NEAR_REST };
static const double NUDGE = 1e-11;
// The share by which the energy's shear and bulk moduli may differ from those stated.
static const double MISMATCH = 0.01;

// Evaluates at the diagonal F = s[p], with any fibre along x. Unused points are at rest.
static void evaluate(const sup_expression *self, const sup_vec3 *s, int count,
                     sup_energy_block *out) {
    double x[SUP_MOST_VARIABLES][SUP_BLOCK];
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 t = p < count ? s[p] : sup_vec(1, 1, 1);
        double a = t.x * t.x, b = t.y * t.y, c = t.z * t.z;
        const double invariants[] = {a + b + c, a * b + b * c + c * a, t.x * t.y * t.z, a, a * a};
        for (int i = 0; i < SUP_MOST_VARIABLES; i++)
            x[i][p] = self->variables == SUP_STRETCHES && i < 3 ? t.e[i] : invariants[i];
    }
    *out = (sup_energy_block){0};
    sup_formula_evaluate(self->formula, x, out->value, out->first, out->second);
}

// The sum of the sizes of all derivatives: a scale of stress.
static double size_at(const sup_energy_block *psi, int p) {
    double sum = 0;
    for (int i = 0; i < SUP_MOST_VARIABLES; i++) {
        sum += fabs(psi->first[i][p]);
        for (int j = 0; j < SUP_MOST_VARIABLES; j++)
            sum += fabs(psi->second[i][j][p]);
    }
    return sum;
}

static bool check_symmetry(const sup_setup *setup, const sup_expression *self, double scale) {
    for (int trial = 0; trial < 4 && self->variables == SUP_STRETCHES; trial++) {
        double h = (trial % 2 ? -1 : 1) * (trial < 2 ? 0.3 : 0.01);
        sup_vec3 s = sup_vec(1 + h, 1 - h / 3, 1 + h / 2);
        const sup_vec3 orders[] = {s, sup_vec(s.y, s.x, s.z), sup_vec(s.x, s.z, s.y)};
        sup_energy_block psi;
        evaluate(self, orders, 3, &psi);
        for (int p = 1; p < 3; p++)
            if (fabs(psi.value[p] - psi.value[0]) > 1e-11 * (scale + fabs(psi.value[0])) ||
                !isfinite(psi.value[p]) != !isfinite(psi.value[0]))
                return sup_param_fail(setup, "energy",
                                      "the energy changes when s%d and s%d are swapped, and the "
                                      "stretches come in no order; treat all three alike, or use "
                                      "I4 for a direction",
                                      p, p + 1);
    }
    return true;
}

// At rest I1, I2 and J change with each stretch at these rates, and I4 and I5 with the fibre's.
static const double rates[] = {2, 4, 1, 2, 4};

static double stress_of(const sup_energy_block *psi, int p, int first, int end) {
    double stress = 0;
    for (int i = first; i < end; i++)
        stress += rates[i] * psi->first[i][p];
    return stress;
}

static bool check_stress(const sup_setup *setup, const sup_expression *self,
                         const sup_energy_block *psi) {
    double allowed = 1e-8 * size_at(psi, REST);
    for (int p = REST; p < NEAR_REST; p++) {
        double all_round =
                   self->variables == SUP_STRETCHES ? psi->first[0][p] : stress_of(psi, p, 0, 3),
               along = stress_of(psi, p, 3, 5);
        if (fabs(all_round) <= allowed && fabs(along) <= allowed)
            continue;
        if (p != REST)
            return sup_param_fail(setup, "energy",
                                  "the energy has a kink at rest, so its stress jumps there; "
                                  "square the term with abs, min or max");
        if (fabs(all_round) > allowed)
            return sup_param_fail(setup, "energy",
                                  "the energy has a stress of %.6g Pa at rest; use I1bar and I2bar "
                                  "in place of I1 and I2, or add %+.10g*(J - 1)",
                                  all_round, -all_round);
        return sup_param_fail(setup, "energy",
                              "the energy has a stress of %.6g Pa along the fibre at rest; write "
                              "its term in (I4 - 1)^2, or add %+.10g*(I4 - 1)",
                              along, -along / 2);
    }
    return true;
}

// With a fibre, these are the moduli in the plane across it.
static sup_lame moduli_of(const sup_expression *self, const sup_energy_block *psi, int p) {
    if (self->variables == SUP_STRETCHES)
        return (sup_lame){(psi->second[0][0][p] - psi->second[0][1][p]) / 2, psi->second[0][1][p]};
    sup_lame m = {psi->first[0][p] - psi->first[2][p] / 2, 4 * psi->first[1][p] + psi->first[2][p]};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            m.lambda += rates[i] * rates[j] * psi->second[i][j][p];
    return m;
}

static bool is_written(const sup_setup *setup, const char *key) {
    const sup_node *node = sup_node_get(setup->config, key);
    return node && !node->is_default;
}

static bool agree(sup_lame a, sup_lame b) {
    return fabs(a.mu / b.mu - 1) <= MISMATCH &&
           fabs(sup_bulk_modulus(a) / sup_bulk_modulus(b) - 1) <= MISMATCH;
}

static bool check_moduli(const sup_setup *setup, const sup_expression *self, sup_lame m,
                         double scale) {
    double bulk = sup_bulk_modulus(m);
    if (!(m.mu > 1e-9 * scale))
        return sup_param_fail(setup, "energy",
                              "the energy has no positive shear modulus at rest; check its signs, "
                              "or add a term such as mu/2*(I1bar - 3)");
    if (!(bulk > 1e-9 * scale))
        return sup_param_fail(setup, "energy",
                              "the energy has no positive bulk modulus at rest, and nothing else "
                              "keeps the volume; add a term such as K/2*(J - 1)^2");
    double young = sup_number_round(9 * bulk * m.mu / (3 * bulk + m.mu), 7),
           poisson = round(1e10 * m.lambda / (2 * (m.lambda + m.mu))) / 1e10 + 0.0;
    poisson = sup_number_round(poisson, poisson > 0.499 ? 10 : 6);
    const char *const keys[] = {"young", "poisson"};
    for (int k = 0; k < 2 && !self->uses_moduli; k++)
        if (!is_written(setup, keys[k])) {
            sup_node_remove(setup->config, keys[k]);
            sup_param_or(setup, keys[k], k ? poisson : young);
        }
    if (agree(m, sup_param_lame(setup)))
        return true;
    if (!self->uses_moduli)
        return sup_param_fail(setup, "energy",
                              "the energy does not use young or poisson, and at small strains it "
                              "has other values; remove both keys, or write young: %.7g, poisson: "
                              "%.10g",
                              young, poisson);
    // Writing these values in would change the energy too.
    sup_note(setup->context,
             "%s: at small strains the energy has young: %.7g, poisson: %.10g, but contact, "
             "damping, bases and hardening go by the stated %.7g and %.10g; to make them agree, "
             "write the energy with constants in place of mu, lambda, K, E and nu, and remove both "
             "keys",
             sup_position_text(setup->arena, sup_node_get(setup->config, "energy")->position),
             young, poisson, sup_param_number(setup, "young"), sup_param_number(setup, "poisson"));
    return true;
}

static bool check_inversion(const sup_setup *setup, const sup_expression *self) {
    const sup_vec3 s[] = {{{1, 1, -0.5}}, {{1, 1, 0}}, {{1, 1, -1}}, {{1.3, 0.6, -0.1}}};
    sup_energy_block psi;
    evaluate(self, s, SUP_COUNT(s), &psi);
    for (int p = 0; p < (int)SUP_COUNT(s); p++)
        if (!isfinite(psi.value[p] + size_at(&psi, p)))
            return sup_param_fail(setup, "invertible",
                                  "the energy is not finite at the stretches %g, %g, %g; remove "
                                  "'invertible', or do without log(J), 1/J, I1bar and the like",
                                  s[p].x, s[p].y, s[p].z);
    return true;
}

bool sup_expression_try(const sup_setup *setup, sup_expression *self) {
    const sup_vec3 one = sup_vec(1, 1, 1),
                   s[] = {one, sup_vec_scale(1 - NUDGE, one), sup_vec_scale(1 + NUDGE, one)};
    sup_energy_block psi;
    evaluate(self, s, NEAR_REST, &psi);
    for (int p = REST; p < NEAR_REST; p++)
        if (!isfinite(psi.value[p] + size_at(&psi, p)))
            return sup_param_fail(setup, "energy",
                                  "%s not finite at or next to rest, where I1 = I2 = 3 and the "
                                  "other variables are 1; look for a division by 0, or a root, "
                                  "power or logarithm of 0 or less",
                                  isfinite(psi.value[p]) ? "the energy's derivatives are"
                                                         : "the energy is");
    self->at_rest = psi.value[REST];
    double scale = size_at(&psi, REST);
    // Shrunk, since a term that acts on one side of rest has no one curvature there.
    return check_symmetry(setup, self, scale) && check_stress(setup, self, &psi) &&
           check_moduli(setup, self, moduli_of(self, &psi, SHRUNK), scale) &&
           (!sup_param_boolean(setup, "invertible") || check_inversion(setup, self));
}
