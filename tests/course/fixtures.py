"""A book of one short chapter, with the real book's configuration."""

import shutil
import subprocess
import sys
from pathlib import Path

from tools import notebook

ROOT = Path(__file__).parents[2]
MINIATURE = Path(__file__).with_name("miniature")
NAME = "09-conditioning"

TOC = f"""
format: jb-book
root: index
parts:
  - {{caption: One, numbered: true, chapters: [{{file: chapters/{NAME}}}]}}
  - caption: Rest
    chapters:
      - file: exercises
      - file: solutions
      - file: reference/api
      - file: reference/bibliography
      - file: genindex
"""


def miniature_book(root):
    """Write the miniature's book/, exercises/ and solutions/ under root."""
    book = root / "book"
    shutil.copytree(ROOT / "book" / "_static", book / "_static")
    (book / "reference").mkdir()
    for name in "_config.yml", "exercises.md", "solutions.md", "genindex.md", "reference/api.md":
        shutil.copy(ROOT / "book" / name, book / name)
    for name, text in {
        "_toc.yml": TOC,
        "index.md": "# Welcome\n\nBegin with {ref}`ch-09`.\n",
        "reference/bibliography.md": "# Bibliography\n\n:::{bibliography}\n:::\n",
        "references.bib": "@misc{pfeifer, author={Pfeifer, D.}, title={Copulas}, year=2003}",
    }.items():
        (book / name).write_text(text, encoding="utf-8")
    notebook.save(MINIATURE / "chapter.md", book / "chapters" / f"{NAME}.ipynb")
    notebook.save(MINIATURE / "solutions.md", root / "solutions" / f"{NAME}.ipynb")
    return root


def run(*words, python=sys.executable, cwd=None, env=None, check=True):
    """Run `python -m words...` and return the finished process."""
    command = [str(python), "-m", *map(str, words)]
    result = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, encoding="utf-8", errors="replace"
    )
    assert not check or result.returncode == 0, result.stdout + result.stderr
    return result
