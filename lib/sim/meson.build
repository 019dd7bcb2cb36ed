lib_sources += files('batch.c', 'known.c', 'machine.c', 'measure.c', 'simulation.c', 'state.c', 'trial.c')
