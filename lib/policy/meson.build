lib_sources += files(
  'advice.c',
  'age.c',
  'chain.c',
  'cycle.c',
  'free_intervals.c',
  'inversion.c',
  'mesh.c',
  'migration.c',
  'policy.c',
  'process.c',
  'process_policy.c',
  'race.c',
  'search.c',
  'solver.c',
  'sweep.c',
  'timer.c',
  'workload.c',
  'workload_policy.c',
)

# The sweep's complex numbers are finite, so their products need no recovery from NaN.
lib_args += cc.get_supported_arguments('-fcx-limited-range')
