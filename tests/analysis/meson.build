vector_suites += [{'name': 'trees', 'sources': files('trees.c')}]
