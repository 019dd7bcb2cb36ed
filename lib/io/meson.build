lib_sources += files(
  'json.c',
  'json_line.c',
  'law.c',
  'policy.c',
  'policy_process.c',
  'policy_workload.c',
  'model.c',
  'rules.c',
  'text.c',
  'timer.c',
  'tree_read.c',
  'tree_write.c',
)
