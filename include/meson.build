public_include = include_directories('.')
install_subdir('rejuv', install_dir: get_option('includedir'))
