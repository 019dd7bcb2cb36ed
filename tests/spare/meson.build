vector_suites += [
  {'name': 'gates', 'sources': files('gates.c')},
  {'name': 'fitted', 'sources': files('fitted.c', 'fitted_gate.c', 'hard_gate.c')},
  {'name': 'sweep', 'sources': files('hard_gate.c', 'oracles.c', 'sweep.c')},
]
