lib_sources += files(
  'curve.c',
  'deadline.c',
  'decide.c',
  'fleet.c',
  'gain.c',
  'model.c',
  'monitor.c',
  'plan.c',
  'renew.c',
  'scheduler.c',
  'usage.c',
  'window.c',
)
