"""PlatformIO runs this in the bundle's folder. It links the archive that suits the board."""

import re
import subprocess
from pathlib import Path
from typing import Any

from SCons.Script import DefaultEnvironment


def rust_target(environment: Any) -> str:
    command = environment.subst_list("$CC $CFLAGS $CCFLAGS")[0]
    preprocessed = subprocess.check_output(
        [*map(str, command), "-E", "-P", "-x", "c", "cmake/rust-target.h"],
        env=environment["ENV"],
        text=True,
    )
    found = re.search(r'permevo_target "(.+)"', preprocessed)
    if found is None or not Path("lib", found[1]).is_dir():
        raise SystemExit("permevo's bundle has no archive for this board")
    return found[1]


project = DefaultEnvironment()
project.Append(LIBPATH=[str(Path("lib", rust_target(project)).resolve())], LIBS=["permevo"])
