# shellcheck shell=bash disable=SC2034
# What the parts of a release share. Each runs in the top folder, and writes to dist/.
set -euo pipefail
cd "$(dirname "$0")/.."

VERSION=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
DIST=$PWD/dist
WORK=$PWD/target/shipping
PATH=$WORK/tools/bin:$PATH
mkdir -p "$DIST" "$WORK"
trial=$(mktemp -d)
trap 'rm -rf "$trial"' EXIT

fail() {
    echo "$0: $*" >&2
    exit 1
}

# Runs a command as on a machine that has no Rust, though Debian's is beside the C compilers.
without_rust() {
    if [ ! -d "$trial/no-rust" ]; then
        mkdir "$trial/no-rust"
        find /usr/bin -mindepth 1 -maxdepth 1 ! -name 'rust*' ! -name 'cargo*' -exec ln -st "$trial/no-rust" {} +
    fi
    PATH=$trial/no-rust "$@"
}

# Runs cargo or maturin with Debian's Rust, which can build the standard library for any target.
building_std() {
    PATH=$WORK/tools/bin:/usr/bin:$PATH RUSTC=/usr/bin/rustc CARGO=/usr/bin/cargo RUSTC_BOOTSTRAP=1 "$@" -Zbuild-std
}
