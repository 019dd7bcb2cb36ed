lib_sources += files('build.c', 'finish.c', 'gate.c', 'tree.c', 'walk.c')
