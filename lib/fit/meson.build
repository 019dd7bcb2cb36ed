lib_sources += files(
  'ascent.c',
  'confidence.c',
  'drift.c',
  'estimate.c',
  'fit.c',
  'gamma.c',
  'kaplan_meier.c',
  'regression.c',
  'runs.c',
  'select.c',
  'standard.c',
  'terms.c',
)
