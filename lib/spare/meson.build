lib_sources += files('chain.c', 'order.c', 'pass.c', 'ssp.c', 'stage.c', 'unit.c')
