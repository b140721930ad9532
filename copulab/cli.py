"""The ``copulab`` command."""

import argparse
import io
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import copulab
from copulab import fit_command
from copulab.course.assignment import make_assignment
from copulab.course.content import CourseError, chapter_names, content_root, require_extra
from copulab.course.projects import command as project_command
from copulab.course.start import start

BOOK_MODULES = ("jupyter_book", "sphinx_proof", "sphinx-mathjax-offline", "arch", "ipywidgets")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page may have no τ
            stream.reconfigure(errors="backslashreplace")
    args = _parser().parse_args(argv)
    try:
        return args.run(args)
    except (CourseError, OSError, ValueError) as error:
        print(
            f"copulab {args.command}: error: {' '.join(str(error).splitlines())}", file=sys.stderr
        )
        return 1
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="copulab", description="An executable textbook on copulas.")
    parser.add_argument("--version", action="version", version=f"copulab {copulab.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    book = command("book", "Execute the notebooks and build the HTML book.")
    book.add_argument(
        "--out", type=Path, default=Path("_build"), metavar="DIR", help="default: _build"
    )
    book.add_argument("--chapters", nargs="+", metavar="N", help="build only these chapters")
    book.add_argument("--repository", metavar="URL", help="your GitHub copy, for Colab and Binder")
    book.add_argument("--branch", default="main", help="its branch (default: main)")
    book.add_argument("--jobs", type=int, metavar="N", help="notebooks to run at once")
    book.set_defaults(run=_book)

    reader = command("start", "Copy the chapters and exercises to a folder of your own.")
    reader.add_argument("folder", type=Path, metavar="DIR", help="files already there are kept")
    reader.add_argument("--solutions", action="store_true", help="copy the solutions too")
    reader.set_defaults(run=_start)

    fit = command("fit", "Fit and compare copulas on a table of data.")
    fit_command.add_arguments(fit)
    fit.set_defaults(run=fit_command.run)

    course = command("assignment", "Turn exercise sets into an nbgrader course folder.")
    course.add_argument("folder", type=Path, metavar="DIR", help="the course folder, new or not")
    course.add_argument("chapters", nargs="+", metavar="CHAPTER", help="a chapter's number")
    course.add_argument("--name", help="make one assignment of this name, not one for each chapter")
    course.set_defaults(run=_assignment)

    project = command("project", "Set and mark projects whose data differ for each student.")
    project_command.add_arguments(project)

    for subparser in (book, reader, course):
        subparser.add_argument(
            "--source",
            type=Path,
            default=content_root(),
            metavar="DIR",
            help="your own edition: a folder that holds book/, exercises/ and solutions/",
        )
    return parser


def _book(args: argparse.Namespace) -> int:
    require_extra("book", *BOOK_MODULES)
    from copulab.course.book import build_book

    if args.jobs is not None and args.jobs < 1:
        raise CourseError(f"--jobs must be at least 1, not {args.jobs}")
    began = time.perf_counter()
    only = args.chapters and [f"chapters/{n}" for n in chapter_names(args.source, args.chapters)]
    build = build_book(
        args.source,
        args.out,
        only=only,
        repository=args.repository,
        branch=args.branch,
        jobs=args.jobs,
    )
    if build.warnings:
        print(*build.warnings, sep="\n", file=sys.stderr)
        raise CourseError("the book was not built, because of the problems above")
    seconds, cell = build.slowest
    print(f"Built in {time.perf_counter() - began:.0f} s. Slowest cell: {seconds:.1f} s ({cell})")
    print(f"Open {(args.out / 'html' / 'index.html').resolve().as_uri()}")
    return 0


def _start(args: argparse.Namespace) -> int:
    written, kept = start(args.source, args.folder, solutions=args.solutions)
    print(f"Copied {len(written)} notebooks to {args.folder}.")
    if kept:
        print(f"Left the {len(kept)} already there as they are; delete one to get a fresh copy.")
    try:
        require_extra("lab", "jupyterlab")
    except CourseError as advice:
        print(advice)
    print(f'Open them with: jupyter lab "{args.folder}"')
    return 0


def _assignment(args: argparse.Namespace) -> int:
    require_extra("teach", "nbgrader")
    points = make_assignment(args.source, args.folder, args.chapters, args.name)
    for path, (automatic, by_hand) in points.items():
        print(f"{path}: {automatic} points marked automatically, {by_hand} by hand")
    print(f"To make the students' copies, run in {args.folder}:")
    for name in dict.fromkeys(path.parent.name for path in points):
        print(f"  nbgrader generate_assignment {name}")
    return 0
