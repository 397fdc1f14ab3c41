#!/usr/bin/env bash
# Builds a Debian package of the plugin, the command and the manual, and prints its path.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/common.sh

(($# <= 1)) || die "usage: scripts/package.sh [22|21|20|19]"
# The package will run on Debian's LLVM, so that comes before any other on the PATH.
llvm=$(PATH=/usr/bin:$PATH choose_llvm "$@")
PATH=/usr/lib/llvm-$llvm/bin:$PATH
need_llvm "$llvm" >&2
is_debians "$llvm" || die "a package must depend on Debian's LLVM, not on $(llvm_config "$llvm")"
need_programs dpkg-shlibdeps:dpkg-dev

name=herbrand-llvm$llvm
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/$name
umask 022

build_and_install "$llvm" "$root/usr"
install -D -m 644 LICENSE "$root/usr/share/doc/$name/copyright"
cp -r --no-preserve=mode docs examples "$root/usr/share/doc/$name"

# dpkg-shlibdeps insists on a source package around it. The plugin takes LLVM from its host, so
# only the command is asked about. It may trace libLLVM to a link in the -dev package, which has no
# dependency information.
mkdir "$root/DEBIAN"
touch "$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps --ignore-missing-info -O "$root/usr/bin/herbrand-$llvm")
[[ $libraries == *"libllvm$llvm"* ]] || libraries+=", libllvm$llvm"
version=$("$root/usr/bin/herbrand" --version)
cat >"$root/DEBIAN/control" <<END
Package: $name
Version: ${version##* }
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEBFULLNAME:-The herbrand developers} <${DEBEMAIL:-herbrand@localhost}>
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: ${libraries#shlibs:Depends=}
Recommends: clang-$llvm, lld-$llvm
Provides: herbrand
Conflicts: herbrand
Replaces: herbrand
Section: devel
Priority: optional
Description: LLVM $llvm pass that proves equalities across loops, calls and recursion
 The pass plugin herbrand-eq for opt, clang and lld, the herbrand command and a CMake package.
END

package=$(target_directory "$llvm")/${name}_${version##* }_$(dpkg --print-architecture).deb
dpkg-deb --root-owner-group --build "$root" "$package" >&2
echo "$package"
