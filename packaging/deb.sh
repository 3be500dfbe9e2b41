#!/usr/bin/env bash
# deb.sh BUILD: packs a finished build, whose prefix is /usr, and prints the package's path.
set -euo pipefail
umask 022

build=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

root=debian/supple
mkdir -p $root/DEBIAN $root/usr/share/doc/supple
meson install -C "$build" --no-rebuild --quiet --strip --destdir "$work/$root"
gzip -9n $root/usr/share/man/man1/supple.1
{
    cat $root/usr/share/supple/LICENSE
    printf '\nThe binaries link CHOLMOD, and so are bound by /usr/share/common-licenses/GPL-2.\n'
} >$root/usr/share/doc/supple/copyright

touch debian/control # dpkg-shlibdeps wants one, but takes nothing from it
libraries=$(dpkg-shlibdeps -O --warnings=0 $root/usr/bin/supple)
version=$($root/usr/bin/supple --version | cut -d ' ' -f 2)
architecture=$(dpkg --print-architecture)

# OpenBLAS's other builds have threads of their own, which would compete with OpenMP's.
cat >$root/DEBIAN/control <<TEXT
Package: supple
Version: $version
Architecture: $architecture
Maintainer: The Supple authors
Installed-Size: $(du -sk $root/usr | cut -f 1)
Depends: libopenblas0-openmp, ${libraries#shlibs:Depends=}
Recommends: glmark2-data
Suggests: gcc, libc6-dev, meson, pkg-config, ffmpeg
Section: science
Priority: optional
Description: simulate deformable bodies, and compare methods of doing so
 A YAML file composes a geometry, a basis, a material and an integrator, and a
 sweep over it ends in a table. This has the program, the library, its headers,
 the manual and the examples.
TEXT
echo 'activate-noawait ldconfig' >$root/DEBIAN/triggers

package=$build/supple_${version}_$architecture.deb
chmod -R go=u-w $root
dpkg-deb --build --root-owner-group $root "$package" >/dev/null
echo "$package"
