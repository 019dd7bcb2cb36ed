lib_sources += files(
  'array.c',
  'error.c',
  'names.c',
  'normal.c',
  'number.c',
  'root.c',
  'stamp.c',
  'unit.c',
  'version.c',
)
