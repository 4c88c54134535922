"""What a model is derived from."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from . import _native
from ._errors import InputError
from ._names import Names


@dataclass(frozen=True)
class Source:
    """Equations and keywords as text, which can be pickled and derived again."""

    #: A built-in name or equations, or else the name of the file that `contents` were read from.
    text: str
    contents: bytes | None
    keywords: tuple[tuple[str, str], ...]

    def problem(self) -> _native.Problem:
        return _native.Problem(self.text, self.contents, list(self.keywords))

    def plus(self, *keywords: tuple[str, str]) -> Source:
        return replace(self, keywords=self.keywords + keywords)


def read(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read `{path}`: {error.strerror}") from error


def source_of(equations: Any, keywords: dict[str, Any]) -> tuple[Source, Names]:
    """Text is a built-in name, or else a file, or else equations or a model file's own lines."""
    names, contents = Names(), None
    if isinstance(equations, os.PathLike):
        text = os.fspath(equations)
        contents = read(text)
    elif isinstance(equations, str):
        text = equations
        is_path = "=" not in text and any(mark in text for mark in "./\\")
        if text not in _native.gallery() and (is_path or os.path.isfile(text)):
            contents = read(text)
        elif "\n" in text:
            text, contents = "equations", text.encode()
    else:
        from ._from_sympy import translate

        text, names, keywords = translate(equations, keywords)
    return Source(text, contents, tuple(names.keywords(keywords))), names
