sample = files('sample.c')
vector_suites += [{'name': 'fit-estimates', 'sources': files('estimates.c') + sample}]
suites += [
  {'name': 'fit-command', 'sources': files('command.c') + sample},
  {'name': 'fit-confidence', 'sources': files('confidence.c') + sample},
  {'name': 'fit-drift', 'sources': files('drift.c')},
  {'name': 'fit-files', 'sources': files('files.c')},
  {'name': 'fit-survreg', 'sources': files('survreg.c')},
]
