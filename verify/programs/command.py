"""A user's command as words that work from a scratch folder."""

import os
import re
import shlex
import shutil
from collections.abc import Sequence

from solver.text import InputError, quoted

_RELATIVE_PATH = re.compile(r"(?<![\w./])\.\.?/[\w./+-]+")


def split(command: str) -> list[str]:
    """The command's words. A file's name needs no quotes, even with spaces in it."""
    try:
        words = [command] if os.path.isfile(command) else shlex.split(command)
    except ValueError as error:
        raise InputError(f"cannot read the command {quoted(command)}: {error}") from None
    if not words:
        raise InputError("the program's command is empty")
    if {"<", ">", "|", "&&", ";"} & set(words):
        raise InputError(
            "the command is not run by a shell; wrap it in sh -c '...' if it needs one"
        )
    return words


def executable(word: str) -> str:
    found = shutil.which(word) or shutil.which(os.path.join(".", word))
    if not found:
        cause = (
            "it is not executable" if os.path.exists(word) else "there is no such command or file"
        )
        raise InputError(f"cannot start {quoted(word)}: {cause}")
    return os.path.abspath(found)


def anchored(arguments: Sequence[str], own_files: Sequence[str]) -> list[str]:
    """The arguments with relative paths made absolute, except those of the program's own files."""
    scratch = set(map(os.path.normpath, own_files))

    def is_path(text: str) -> bool:
        return os.path.exists(text) and os.path.normpath(text) not in scratch

    def anchor_in_script(path: re.Match[str]) -> str:
        return shlex.quote(os.path.abspath(path[0])) if is_path(path[0]) else path[0]

    def anchor(word: str) -> str:
        option, _, value = word.partition("=")
        if is_path(word):
            return os.path.abspath(word)
        if option.startswith("-") and is_path(value):
            return f"{option}={os.path.abspath(value)}"
        return _RELATIVE_PATH.sub(anchor_in_script, word)

    return list(map(anchor, arguments))


def files_named(command: str) -> list[str]:
    """Every file that the command may be made of, even inside a script for `sh -c`."""
    words = split(command)
    parts = (part for word in words for part in (word, *re.split(r"[\s=;&|<>'\"]+", word)))
    return list(filter(os.path.isfile, [*parts, shutil.which(words[0]) or ""]))
