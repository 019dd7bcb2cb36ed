lib_sources += files(
  'custom.c',
  'dist.c',
  'evaluate.c',
  'exponential.c',
  'gamma.c',
  'hypoexponential.c',
  'loglogistic.c',
  'lognormal.c',
  'weibull.c',
)
