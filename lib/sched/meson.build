lib_sources += files('model.c', 'monitor.c')
