lib_sources += files(
  'json.c',
  'json_line.c',
  'law.c',
  'model.c',
  'rules.c',
  'text.c',
  'tree_read.c',
  'tree_write.c',
)
