vector_suites += [
  {'name': 'gates', 'sources': files('gates.c')},
  {'name': 'sweep', 'sources': files('hard_gate.c', 'oracles.c', 'sweep.c')},
]
