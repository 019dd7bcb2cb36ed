lib_sources += files(
  'galileo_event.c',
  'galileo_read.c',
  'galileo_scan.c',
  'json.c',
  'json_line.c',
  'law.c',
  'model.c',
  'rules.c',
  'text.c',
  'tree_read.c',
  'tree_text.c',
  'tree_write.c',
)
