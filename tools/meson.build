# The command sees the public headers only.
rejuv_command = executable(
  'rejuv',
  files(
    'arguments.c',
    'convert.c',
    'eval.c',
    'main.c',
    'output.c',
    'plot.c',
    'table.c',
  ),
  dependencies: [rejuv_dep, jansson, libm],
  install_rpath: '$ORIGIN/../' + get_option('libdir'),
  install: true,
)
