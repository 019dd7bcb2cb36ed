suites += [
  {'name': 'age', 'sources': files('age.c')},
]
