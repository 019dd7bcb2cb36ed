suites += [
  {'name': 'age', 'sources': files('common.c', 'age.c')},
  {'name': 'process', 'sources': files('common.c', 'process.c')},
  {'name': 'workload', 'sources': files('common.c', 'workload.c', 'host.c')},
  {'name': 'migration', 'sources': files('common.c', 'migration.c')},
  {'name': 'timer', 'sources': files('common.c', 'timer.c')},
  {'name': 'optimize', 'sources': files('common.c', 'optimize.c')},
  {'name': 'watch-policy', 'sources': files('common.c', 'watch.c')},
]
