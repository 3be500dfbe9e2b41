sources += files('changes.c', 'edition.c', 'forces.c', 'renew.c', 'simulation.c')
