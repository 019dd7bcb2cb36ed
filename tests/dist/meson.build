vector_suites += [{'name': 'laws', 'sources': files('laws.c')}]
