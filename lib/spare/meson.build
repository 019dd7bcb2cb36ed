lib_sources += files('chain.c', 'order.c', 'ssp.c', 'stage.c', 'unit.c')
