version: "@VERSION@"
description: Route planning and search over permutations, with no allocation
license: MIT OR Apache-2.0
# Rust's own compiler has no back end for the Xtensa chips.
targets: [esp32c2, esp32c3, esp32c5, esp32c6, esp32h2, esp32p4]
