lib_sources += files('batch.c', 'machine.c', 'measure.c', 'simulation.c', 'state.c', 'trial.c')
