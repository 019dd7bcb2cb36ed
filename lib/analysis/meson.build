lib_sources += files(
  'analysis.c',
  'bdd.c',
  'compile.c',
  'diagram.c',
  'evaluate.c',
  'explore.c',
  'graph.c',
  'markov.c',
  'modules.c',
  'priority.c',
  'sample.c',
  'simplify.c',
)
