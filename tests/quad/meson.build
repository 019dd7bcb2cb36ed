suites += [
  {'name': 'integrators', 'sources': files('integrators.c')},
  {'name': 'genz', 'sources': files('genz.c')},
]
