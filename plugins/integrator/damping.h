// The parameter that every integrator passes to the host in its sup_stepping.
#ifndef SUP_INTEGRATOR_DAMPING_H
#define SUP_INTEGRATOR_DAMPING_H

#define SUP_DAMPING_PARAM                                                                          \
    {                                                                                              \
        "damping", SUP_NUMBER, "0", "[0, inf)", "s",                                               \
            "viscous over elastic stress at a unit rate of strain; rigid motion is not damped"     \
    }

#endif
