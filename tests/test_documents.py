"""The examples in the README and in the book's plain pages run."""

import doctest
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def python_blocks(name):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / name).read_text(encoding="utf-8"), re.S)
    assert blocks
    return blocks


def test_readme_example_prints_what_it_shows():
    example = doctest.DocTestParser().get_doctest(
        "\n".join(python_blocks("README.md")), {}, "README", "README.md", 0
    )
    result = doctest.DocTestRunner().run(example)
    assert result.attempted and not result.failed


def test_readme_links_resolve():
    targets = re.findall(r"\]\(([^)#]+)", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert targets and [name for name in targets if not (ROOT / name).exists()] == []


def test_welcome_example(capsys):
    exec(python_blocks("book/index.md")[0], {})
    assert float(capsys.readouterr().out) == pytest.approx((2 * 0.01**-2 - 1) ** -0.5)


def test_contributors_family_is_marshall_olkin_with_equal_parameters():
    names = {}
    exec(python_blocks("book/reference/contributing.md")[0], names)
    family, known = names["CuadrasAuge"], names["cl"].MarshallOlkin(0.5, 0.5)
    assert family(0.5).kendall_tau() == pytest.approx(known.kendall_tau(), abs=1e-4)
    assert family.from_rho(known.spearman_rho()).theta == pytest.approx(0.5, abs=1e-4)
    u = family(0.5).sample(4000, rng=1)
    assert (abs(u[:, 0] - u[:, 1]) < 1e-4).mean() == pytest.approx(1 / 3, abs=0.03)
