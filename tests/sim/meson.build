suites += [{'name': 'simulation', 'sources': files('simulation.c', '../dynamic/trees.c')}]
