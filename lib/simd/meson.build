lib_sources += files('kernels.c', 'select.c')

# glibc 2.35 completed libmvec with expm1 and log1p.
libmvec = cc.find_library('mvec', required: false)
simd = get_option('simd').require(
  host_machine.cpu_family() == 'x86_64'
  and libmvec.found()
  and cc.has_function('_ZGVeN8v_expm1', dependencies: [libmvec, libm]),
  error_message: 'the vector kernels need x86-64 and libmvec from glibc 2.35 or later',
)

simd_paths = ['portable']
if simd.allowed()
  foreach path, flags : {
    'avx2': ['-mavx2', '-mfma'],
    'avx512': ['-mavx512f', '-mavx512dq', '-mfma'],
  }
    kernels = static_library(
      'kernels-' + path,
      'kernels.c',
      c_args: flags + ['-ffp-contract=fast', '-DRJ_SIMD_' + path.to_upper()],
      include_directories: lib_include,
      gnu_symbol_visibility: 'hidden',
      pic: true,
    )
    lib_objects += kernels.extract_all_objects(recursive: false)
    simd_paths += path
  endforeach
  lib_args += '-DRJ_HAVE_X86_KERNELS'
  lib_dependencies += libmvec
endif
