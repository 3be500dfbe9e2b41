// Parameters that several return maps share.
#ifndef SUP_PLASTICITY_SHARED_H
#define SUP_PLASTICITY_SHARED_H

#include "core/text.h"
#include "supple/plasticity.h"

#define SUP_YIELD_STRESS_PARAM(range)                                                              \
    {                                                                                              \
        "yield_stress", SUP_NUMBER, NULL, range, "Pa",                                             \
            "bounds the norm of the deviatoric Kirchhoff stress, which is sqrt(2/3) of a "         \
            "uniaxial one; by default a hundredth of Young's modulus"                              \
    }

static inline double sup_param_yield_stress(const sup_setup *setup) {
    return sup_param_or(setup, "yield_stress", sup_number_round(setup->scales->young / 100, 12));
}

// The slope of the cone |dev tau| = -slope tr(tau) that meets Mohr-Coulomb's in compression.
static inline double sup_param_friction_slope(const sup_setup *setup) {
    double sine = sin(sup_param_number(setup, "friction_angle") * SUP_PI / 180);
    return sqrt(2.0 / 3) * 2 * sine / (3 - sine);
}

#endif
