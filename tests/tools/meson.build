suites += [
  {'name': 'eval-and-plan', 'sources': files('eval_and_plan.c')},
  {'name': 'watch', 'sources': files('watch.c')},
]
