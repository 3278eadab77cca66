"""A progress line on standard error, for work that lasts."""

import sys
import time
from typing import Any, Self

DELAY_SECONDS = 1.0


class Progress:
    """Shows nothing for the first second. With `wanted` None, it needs a terminal or a notebook."""

    def __init__(self, wanted: bool | None, unit: str | None) -> None:
        is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._is_wanted = is_watched if wanted is None else wanted
        self._unit = unit
        self._began = time.time()
        self._bar: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def show(self, done: int, total: int | None, best: object = None) -> None:
        if not self._is_wanted or time.time() - self._began < DELAY_SECONDS:
            return
        if self._bar is None:
            from tqdm import tqdm

            layout = None if self._unit else "{elapsed}{postfix}"
            self._bar = tqdm(
                initial=done, unit=f" {self._unit}", bar_format=layout, leave=False, miniters=0
            )
        self._bar.total = total
        if best is not None:
            self._bar.set_postfix_str(f"best cost {best}", refresh=False)
        self._bar.update(done - self._bar.n)
