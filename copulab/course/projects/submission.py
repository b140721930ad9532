"""The file of answers that a student hands in: saving it, and reading it back."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from copulab.course.content import CourseError
from copulab.course.projects.catalogue import PROJECTS
from copulab.course.projects.files import read_text
from copulab.risk import Estimate


def file_name(project: str) -> str:
    """Return the name of a project's file of answers."""
    return f"{project}-answers.json"


def hand_in(project: str, student: str, variables: Mapping[str, Any]) -> None:
    """Check the form of a project's answers, and save them in the current folder.

    It does not know whether they are right. With no answer to save, it leaves any earlier file.

    Parameters
    ----------
    project, student : str
        The project's name and the student's id.
    variables : dict
        The answers by name, usually the notebook's ``globals()``.
    """
    if project not in PROJECTS:
        raise ValueError(f"there is no project {project!r}; the projects are {', '.join(PROJECTS)}")
    questions = PROJECTS[project].questions
    answers, faults = read_answers(project, variables)
    for name in questions:
        print(f"{name}: {answers[name] if name in answers else faults[name]}")
    if not answers:
        print("Nothing was saved.")
        return
    content = {"project": project, "student": student, "answers": answers}
    path = Path(file_name(project))
    path.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")
    print(f"Saved {len(answers)} of {len(questions)} answers in {path.resolve()}.")


def read_answers(
    project: str, given: Mapping[str, Any]
) -> tuple[dict[str, str | float], dict[str, str]]:
    """Return the answers that are well formed, and what is amiss with each of the others."""
    answers, faults = {}, {}
    for name, question in PROJECTS[project].questions.items():
        value = given.get(name)
        if value is None or value is ...:
            faults[name] = "not answered"
            continue
        try:
            answers[name] = question.read(value.value if isinstance(value, Estimate) else value)
        except ValueError as error:
            faults[name] = str(error)
    return answers, faults


def read_submission(path: Path, project: str, student: str) -> dict[str, Any]:
    """Return the answers in a student's file, or raise CourseError to say what is wrong with it."""
    try:
        content = json.loads(read_text(path, limit=100_000))
    except (ValueError, RecursionError) as error:
        raise CourseError(f"{path} is not valid JSON ({error})") from None
    if not isinstance(content, dict) or not isinstance(content.get("answers"), dict):
        raise CourseError(f"{path} is not a file of answers")
    for field, expected in ("project", project), ("student", student):
        found = str(content.get(field))
        if found.lower() != expected.lower():
            raise CourseError(f"{path} was saved for the {field} {found[:80]!a}")
    return content["answers"]
