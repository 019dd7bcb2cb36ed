#!/bin/sh
# Installs into a scratch directory, and builds the README's example there with pkg-config alone.
set -eu
source=$1
build=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

meson install -C "$build" --no-rebuild --quiet --destdir "$scratch/root"
libdir=$(dirname "$(find "$scratch/root" -name librejuv.so.1)")
prefix=$(sed -n 's/^prefix=//p' "$libdir/pkgconfig/rejuv.pc")
flags=$(PKG_CONFIG_PATH="$libdir/pkgconfig" \
    pkg-config --define-variable="prefix=$scratch/root$prefix" --cflags --libs rejuv)

# shellcheck disable=SC2016 # Markdown's fences
sed -n '/^```c$/,/^```$/{/```/!p}' "$source/README.md" >example.c
cmp example.c "$source/doc/examples/next.c"
# shellcheck disable=SC2086 # a list of words
${CC:-cc} -std=c11 -Wall -Wextra -Werror example.c $flags -o example
cd "$source"
LD_LIBRARY_PATH=$libdir "$scratch/example" | grep -x 'rejuvenate on day 57.4'
env -u LD_LIBRARY_PATH "$scratch/root$prefix/bin/rejuv" --version

# Nothing but the API is exported.
if nm -D --defined-only "$libdir/librejuv.so.1" | grep -v -e ' rejuv_' -e ' REJUV_'; then
    exit 1
fi
