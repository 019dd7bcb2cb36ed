kernel_sources = files('hypoexponential.c', 'kernels.c', 'special.c', 'spectral.c')
lib_sources += kernel_sources + files('select.c')

# Beside the portable path, the kernels are built once for each of these, with its flags.
vector_paths = {}
simd = get_option('simd')
if simd.allowed() and host_machine.cpu_family() == 'x86_64'
  # glibc 2.35 completed libmvec with erfc, expm1 and log1p. -lm brings it along; if rejuv.pc named it,
  # build tools would link libmvec.a beside a shared C library, which fails.
  if cc.has_function('_ZGVeN8v_expm1', dependencies: libm)
    vector_paths = {'avx2': ['-mavx2', '-mfma'], 'avx512': ['-mavx512f', '-mavx512dq', '-mfma']}
    lib_args += '-DRJ_HAVE_X86_KERNELS'
  endif
elif simd.allowed() and host_machine.cpu_family() == 'aarch64'
  sleef = dependency('sleef', version: '>= 3.5', required: get_option('sleef'))
  vector_paths = {'neon': sleef.found() ? ['-DRJ_HAVE_SLEEF'] : []}
  lib_args += '-DRJ_HAVE_NEON_KERNELS'
  lib_dependencies += sleef
  summary('SLEEF', sleef.found(), bool_yn: true)
endif
simd.require(
  vector_paths != {},
  error_message: 'the vector kernels need aarch64, or x86-64 and libmvec from glibc 2.35 or later',
)

simd_paths = ['portable']
foreach path, flags : vector_paths
  kernels = static_library(
    'kernels-' + path,
    kernel_sources,
    c_args: flags + ['-ffp-contract=fast', '-fno-plt', '-DRJ_SIMD_' + path.to_upper()],
    include_directories: lib_include,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
  lib_objects += kernels.extract_all_objects(recursive: false)
  simd_paths += path
endforeach
summary('Kernels', simd_paths, list_sep: ', ')
