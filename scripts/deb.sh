#!/usr/bin/env bash
# Packs the release binary as a Debian package. Run it through `make deb`.
set -euo pipefail
cd "$(dirname "$0")/.."
target=${CARGO_TARGET_DIR:-target}
karb=$target/release/karb
version=$("$karb" --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
chmod 755 "$root"

put() { install -D -m 644 /dev/stdin "$root/$1"; }
install -D -s "$karb" "$root/usr/bin/karb"
"$karb" print man | gzip -9n | put usr/share/man/man1/karb.1.gz
"$karb" print completions bash | put usr/share/bash-completion/completions/karb
"$karb" print completions zsh | put usr/share/zsh/vendor-completions/_karb
"$karb" print completions fish | put usr/share/fish/vendor_completions.d/karb.fish
"$karb" print schema | put usr/share/karb/model.schema.json
"$karb" print paraview | put usr/share/karb/view.py
put usr/share/doc/karb/copyright <LICENSE
cp -r README.md docs "$root/usr/share/doc/karb/"
find models -type f -not -path '*-results/*' -exec install -D -m 644 {} "$root/usr/share/karb/{}" \;

# The binary is bound to the Gmsh that it was built against.
library=$(grep -aoE 'libgmsh\.so\.4\.[0-9]+' "$karb" | sort -u)
gmsh=$(dpkg --search "*/$library" | head -n 1 | cut -d: -f1)
put DEBIAN/control <<CONTROL
Package: karb
Version: $version
Architecture: $architecture
Maintainer: The karb developers
Section: science
Priority: optional
Depends: $gmsh, libc6 (>= $(getconf GNU_LIBC_VERSION | cut -d' ' -f2)), libgcc-s1
Suggests: paraview
Description: finite-element fatigue and fracture of notched metal parts
 From one model file, karb meshes a part, solves it elastic-plastically, takes J
 and its range at each crack increment, and integrates the life.
CONTROL
dpkg-deb --root-owner-group --build "$root" "$target/karb_${version}_$architecture.deb"
