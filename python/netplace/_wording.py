"""Messages in Python's terms.

A message is written once, as the command line shows it: "leave them out with --unmatched drop". Here its flags become
keywords (`unmatched="drop"`), its commands calls, and the lines of an object rows. The flags are those that the command
line's parser has, so a new one needs nothing here. Users' own text stays as it is: what a message has in double quotes,
and what the caller passed.
"""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache

from . import _native
from ._errors import NetplaceError

QUOTED = r'"(?:[^"\\]|\\.)*"'
FLAG = r"(?:--[a-z][a-z0-9]*(?:-[a-z0-9]+)*|-q)(?![\w/-]|\.\w)"
# Punctuation at its end belongs to the sentence, unless it is all there is, as in "--decimal ,".
WORD = rf"""(?:{QUOTED}|'[^']*'|[^\s"']*[^\s"'.,;:)]|[.,](?!\w))"""
NUMBER = r"-?\d[\d.]*(?:e-?\d+)?"
PLACEHOLDER = r"[A-Z]+|…"
NAMES = ("edgelist", "matrix", "rank", "gravity", "people", "geojson")
"""Values that look like words of the sentence, and that the parser does not list."""
OBJECT = r"the \w+ given"
"""What a message calls an input that is no file."""


@cache
def _flags() -> dict[str, list[str] | None]:
    """For each flag the words that it is known to take, or None if it takes no value."""
    return _native.flags()


@cache
def _pattern() -> str:
    commands = "|".join(_native.commands())
    return (
        rf"(?<![^\s(`])netplace (?P<command>{commands})(?P<inputs>(?: (?!-){WORD}){{0,2}})(?= {FLAG})"
        rf"|(?<![^\s(`])(?P<function>expect|embed|sweep|compare|spread)(?= {FLAG})"
        rf"|(?<![^\s(`])(?P<flag>{FLAG})"
        r"|(?P<lines>\blines? \d+(?: and \d+)?\b)|\b(?P<noun>(?:the|this|a) (?:line|file))\b"
    )


def _keyword(flag: str) -> str:
    return flag.lstrip("-").replace("-", "_")


def _literal(word: str, flag: str = "") -> str:
    """A word of a shell command as Python would have it."""
    if flag.endswith("header") and word in ("yes", "no"):
        return str(word == "yes")
    is_number = re.fullmatch(NUMBER, word) and not flag.endswith(("columns", "-place", "-node"))
    if is_number or re.fullmatch(f"{PLACEHOLDER}|{QUOTED}", word):
        return word
    text = shlex.split(word)[0] if word.startswith("'") else word
    return "…" if re.fullmatch(OBJECT, text) else f'"{text}"'


def _is_value(word: str, flag: str, own: list[str]) -> bool:
    """Whether the word after a flag is its value, and not more of the sentence, as in "--scratch a folder"."""
    if word in (".", ","):
        return flag.endswith("decimal")
    is_plain_word = re.fullmatch(r"\(?[a-z-]+", word) is not None
    return not is_plain_word or word in (*(_flags()[flag] or []), *NAMES, *own)


def _argument(message: str, flag: str, at: int, own: list[str], *, in_call: bool = False) -> tuple[str, int]:
    """The keyword for a flag that ends at `at`, with its value if that follows; and where the message goes on."""
    if flag == "--help":
        return "help()", at
    if _flags()[flag] is None:
        return f"{_keyword(flag)}=True", at
    # The caller's own text may have spaces in it.
    value = re.compile(f" ({'|'.join([*(re.escape(text) for text in own if ' ' in text), WORD])})").match(message, at)
    if value is None or not (in_call or _is_value(value[1], flag, own)):
        return f"{_keyword(flag)}=", at
    return f"{_keyword(flag)}={_literal(value[1], flag)}", value.end()


def _call(message: str, found: re.Match[str], own: list[str]) -> tuple[str, int]:
    """A whole command, as in "netplace embed A B --like rank", as a call; and where the message goes on."""
    inputs, at = re.findall(WORD, found["inputs"] or ""), found.end()
    arguments = [word.lower() if word in ("A", "B") else _literal(word) for word in inputs]
    while (flag := re.compile(f" ({FLAG})").match(message, at)) and flag[1] in _flags():
        argument, at = _argument(message, flag[1], flag.end(), own, in_call=bool(found["command"]))
        arguments.append(argument)
    function = found["function"] or f"netplace.{found['command']}"
    return f"{function}({', '.join(arguments)})", at


def _of_object(words: str) -> str:
    """Rows count from 0, as `iloc` does."""
    words = re.sub(r"\d+", lambda number: str(int(number[0]) - 1), words)
    return words.replace("line", "row").replace("file", "table")


def _texts(values: Iterable[object]) -> list[str]:
    """The paths and names among a call's arguments, longest first."""
    texts = set()
    for value in values:
        if isinstance(value, str | os.PathLike):
            texts.add(os.fsdecode(value))
        elif hasattr(value, "iloc") and hasattr(value, "columns"):
            texts.update(name for name in value.columns if isinstance(name, str) and "-" in name)
    return sorted(texts, key=len, reverse=True)


def in_python(message: str, arguments: Iterable[object] = ()) -> str:
    """A message of the command line's, for a caller who passed these `arguments`.

    >>> print(in_python('has no column "--seed"; give --place-id, or --unmatched drop'))
    has no column "--seed"; give place_id=, or unmatched="drop"
    """
    texts = _texts(arguments)
    mistakable = [re.escape(text) for text in texts if '"' in text or re.search(_pattern(), text)]
    pattern = re.compile("|".join([QUOTED, *mistakable, _pattern()]))
    paths = [text for text in texts if not re.fullmatch("[a-z]+", text)]
    is_of_object = re.match(OBJECT, message) is not None
    parts, at = [], 0
    while found := pattern.search(message, at):
        words, end = found[0], found.end()
        if found["command"] or found["function"]:
            words, end = _call(message, found, paths)
        elif found["flag"] in _flags():
            words, end = _argument(message, found["flag"], end, paths)
        elif is_of_object and (found["lines"] or found["noun"]):
            words = _of_object(words)
        parts += [message[at : found.start()], words]
        at = end
    return "".join([*parts, message[at:]])


@contextmanager
def python_errors(arguments: Iterable[object]) -> Iterator[None]:
    """Rewords the errors that are raised inside it."""
    try:
        yield
    except NetplaceError as error:
        error.args = (in_python(str(error), arguments),)
        raise
