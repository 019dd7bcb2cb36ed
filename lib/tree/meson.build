lib_sources += files(
  'build.c',
  'constant.c',
  'finish.c',
  'gate.c',
  'spare.c',
  'tie.c',
  'tree.c',
  'walk.c',
)
