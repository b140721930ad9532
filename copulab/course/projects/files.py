"""Read text as people's editors save it."""

import codecs
from pathlib import Path

from copulab.course.content import CourseError


def read_text(path: Path, limit: int = 1_000_000) -> str:
    """Read a small file of UTF-8 or UTF-16 text, without its byte-order mark."""
    if not path.is_file():
        raise CourseError(f"there is no file {path}")
    if path.stat().st_size > limit:
        raise CourseError(f"{path} is larger than {limit:,} bytes")
    data = path.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise CourseError(f"{path} is not UTF-8 text") from None
