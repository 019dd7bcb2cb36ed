lib_sources += files('analysis.c', 'bdd.c', 'compile.c', 'evaluate.c')
