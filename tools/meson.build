# The command sees the public headers only.
rejuv_command = executable(
  'rejuv',
  files(
    'arguments.c',
    'eval.c',
    'fit.c',
    'fit_advice.c',
    'fit_show.c',
    'fit_study.c',
    'main.c',
    'optimize.c',
    'optimize_json.c',
    'optimize_text.c',
    'output.c',
    'plot.c',
    'table.c',
  ),
  dependencies: [rejuv_dep, jansson, libm],
  install_rpath: '$ORIGIN/../' + get_option('libdir'),
  install: true,
)
