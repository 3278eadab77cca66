import doctest
import importlib
import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/slow-and-quick.md", "docs/ordering.md"]
)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    (tmp_path / "std-runner").symlink_to(ROOT / "std-runner")
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert examples
    exec("\n".join(examples), {"__name__": "example"})


@pytest.mark.parametrize("module", ["", "._minimize", "._operators", "._solve"])
def test_docstrings(module):
    failed, attempted = doctest.testmod(importlib.import_module(f"permevo{module}"))
    assert attempted and not failed


@pytest.mark.parametrize("example", ["with_deap.py", "with_pymoo.py"])
def test_a_drop_in_operator_finds_the_circle(example, capsys):
    runpy.run_path(str(ROOT / "python" / "examples" / example))
    assert capsys.readouterr().out.endswith("6.257\n")
