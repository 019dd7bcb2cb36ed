lib_sources += files(
  'json.c',
  'json_line.c',
  'law.c',
  'text.c',
)
