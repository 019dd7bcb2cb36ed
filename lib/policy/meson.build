lib_sources += files(
  'advice.c',
  'age.c',
  'chain.c',
  'policy.c',
  'process.c',
  'process_policy.c',
  'race.c',
  'search.c',
  'solver.c',
)
