vector_suites += [
  {'name': 'laws', 'sources': files('laws.c')},
  {'name': 'laws-hypoexponential', 'sources': files('hypoexponential.c')},
]
suites += [
  {'name': 'laws-compound', 'sources': files('compound.c')},
  {'name': 'laws-failures', 'sources': files('failures.c')},
]
