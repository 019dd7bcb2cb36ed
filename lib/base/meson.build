lib_sources += files(
  'array.c',
  'error.c',
  'minimum.c',
  'names.c',
  'normal.c',
  'number.c',
  'root.c',
  'unit.c',
  'version.c',
)
