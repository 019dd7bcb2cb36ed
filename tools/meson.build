# The command sees the public headers only.
rejuv_command = executable(
  'rejuv',
  files(
    'arguments.c',
    'eval.c',
    'files.c',
    'journal.c',
    'lines.c',
    'main.c',
    'metrics.c',
    'output.c',
    'plan.c',
    'plot.c',
    'saw_tooth.c',
    'schedule.c',
    'table.c',
    'watch.c',
    'watch_model.c',
  ),
  dependencies: [rejuv_dep, jansson, libm],
  install_rpath: '$ORIGIN/../' + get_option('libdir'),
  install: true,
)
