suites += [{'name': 'models', 'sources': files('models.c')}]
