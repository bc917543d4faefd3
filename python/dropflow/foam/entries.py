"""OpenFOAM dictionaries as nested Python dicts: the user's overrides, and the text of a file."""

import difflib
import re
from collections import OrderedDict
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from dropflow.errors import InputError
from dropflow.foam.tables import suggest

Entries = dict[str, Any]
Files = dict[str, Entries]
"""Dictionaries by their path in the case, such as "system/fvSolution"."""


class Listed(dict[str, Any]):
    """Named items that OpenFOAM wants in a list, ``( name {...} ... )``; overridden as a table."""


_NEW_FILE = re.compile(r"(system|constant|0)/\w[\w.]*", re.ASCII)
_KEYWORD = re.compile(r"[A-Za-z_][\w.:,()]*", re.ASCII)


def override(files: Files, overrides: Mapping[str, Entries]) -> list[str]:
    """Merge the case file's ``[openfoam]`` table into `files`; warn of keys that look misspelt."""
    paths = {PurePosixPath(path).name: path for path in files}
    doubts: list[str] = []
    for name, given in overrides.items():
        path = paths.get(name, name)
        if not _NEW_FILE.fullmatch(path):
            raise InputError(
                f"openfoam.{name}: the case has no such file. {suggest(name, paths)}\n"
                'A name with a dot goes in quotes. A new file needs its folder: "system/myDict".'
            )
        doubts += _merge(files.setdefault(path, {}), given, f"openfoam.{name}")
    return doubts


def _merge(entries: Entries, given: Mapping[str, Any], place: str) -> list[str]:
    doubts = []
    ours = list(entries)
    for key, value in given.items():
        if not re.fullmatch(r'[^"\n]*[^"\n\\]', key):
            raise InputError(f"{place}: {key!r} cannot be a keyword in OpenFOAM.")
        if key not in ours and (near := difflib.get_close_matches(key, ours, 1, cutoff=0.85)):
            doubts.append(f"{place}.{key} is a new entry. Did you mean {near[0]}?")
        if isinstance(value, Mapping):
            if not isinstance(entries.get(key), dict):
                entries[key] = {}
            doubts += _merge(entries[key], value, f"{place}.{key}")
        else:
            _check_value(value, f"{place}.{key}")
            entries[key] = value
    return doubts


def _check_value(value: Any, place: str) -> None:
    """A value must stay one value: it may not end its entry, nor hide the entries after it."""
    if isinstance(value, list | Mapping):
        for item in [*value, *value.values()] if isinstance(value, Mapping) else value:
            _check_value(item, place)
        return
    unquoted = re.sub(r'"[^"\\\n]*"', "", str(value))
    balanced = all(unquoted.count(a) == unquoted.count(b) for a, b in ("()", "[]", "{}"))
    if value is None or not balanced or re.search(r'[;"\n]|//|/\*', unquoted):
        raise InputError(
            f"{place}: {value!r} is not one OpenFOAM value. Leave out semicolons and comments, "
            "close every bracket and quote, and write a sub-dictionary as a table."
        )


def _inline(value: Any) -> str:
    """PyFoam would round vectors to six digits, and quote any text with a brace or slash."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(float(value))
    if isinstance(value, Mapping):
        return "{ " + "".join(_inline_entry(*item) for item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "(" + " ".join(map(_inline, value)) + ")"
    return str(value)


def _inline_entry(key: str, value: Any) -> str:
    return f"{key} {_inline(value)}{'' if isinstance(value, Mapping) else ';'} "


def _for_pyfoam(value: Any) -> Any:
    from dropflow.foam.pyfoam import Unparsed

    if isinstance(value, Listed):
        return [f"{name} {_inline(item)}" for name, item in value.items()]
    if isinstance(value, Mapping):
        return OrderedDict(
            (key if _KEYWORD.fullmatch(key) else f'"{key}"', _for_pyfoam(item))
            for key, item in value.items()
        )
    text = _inline(value)
    if isinstance(value, list) and len(text) > 70:
        return [_inline(item) for item in value] if "(" in text[1:] else Unparsed(text)
    return Unparsed(text)


def write_dictionary(path: Path, entries: Entries) -> None:
    """Write `entries` with PyFoam. A "FoamFile" entry adds to the header."""
    from dropflow.foam.pyfoam import FoamFileGenerator

    body = dict(entries)
    header = {"version": 2.0, "format": "ascii", "class": "dictionary", "object": path.name}
    header |= body.pop("FoamFile", {})
    generator = FoamFileGenerator(
        _for_pyfoam(body), header=_for_pyfoam(header), longListThreshold=None, useFixedType=False
    )
    path.parent.mkdir(exist_ok=True)
    path.write_text(generator.makeString(firstLevel=True), encoding="utf-8")
