import('pkgconfig').generate(
  librejuv,
  name: 'rejuv',
  description: 'Tells orchestration software when to restart what',
)
