"""Projects whose data differ for each student, and the marking of them."""

from copulab.course.projects.submission import hand_in

__all__ = ["hand_in"]
