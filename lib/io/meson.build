lib_sources += files(
  'event.c',
  'fingerprint.c',
  'json.c',
  'json_line.c',
  'law.c',
  'model.c',
  'rules.c',
  'snapshot.c',
  'text.c',
  'tree_read.c',
  'tree_write.c',
)
