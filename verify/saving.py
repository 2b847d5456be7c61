"""Writing files whole or not at all."""

import contextlib
import glob
import itertools
import os
import re
import uuid
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from solver.contest import read_cases
from solver.text import InputError, Source

_OPENINGS = {
    "a proof": rb'\{\s*"format":\s*"ticketswap-proof"',
    "a page of ours": rb"\s*<!doctype html>[^{]*<title>ticketswap: (agree|disagree|inconclusive)",
    "a survey's CSV": rb'"model","label","group","cases",',
    "an export": rb"[\\*c] Ticket swapping: the loss is ",
}
"""How each kind of our output begins."""

CONTEST_FILE = "a contest file"


def write_whole(path: Source, pieces: Iterable[str]) -> None:
    """Replace the file in one step, once all of its new text is on disk. It keeps its mode."""
    with _reported(path):
        if os.path.exists(path) and not os.path.isfile(path):  # Such as /dev/stdout or a pipe.
            with open(path, "w", encoding="utf-8") as stream:
                stream.writelines(pieces)
            return
        target = Path(path).resolve()
        with _draft(target.parent, pieces, like=target) as draft:
            draft.replace(target)


def write_new(folder: Source, stem: str, texts: Mapping[str, str]) -> Path:
    """Write a file for each suffix, all or none, under a stem that no earlier file has.

    The last file appears last, and its path is returned.
    """
    with _reported(folder), contextlib.ExitStack() as stack:
        home = Path(folder)
        home.mkdir(parents=True, exist_ok=True)
        drafts = {end: stack.enter_context(_draft(home, [text])) for end, text in texts.items()}
        for attempt in itertools.count(1):
            name = stem if attempt == 1 else f"{stem}-{attempt}"
            if _with_stem(home / name):  # Even a stray file would be taken for one of these.
                continue
            moves = {draft: home / f"{name}{suffix}" for suffix, draft in drafts.items()}
            with contextlib.suppress(FileExistsError):
                _publish(moves)
                break
    return list(moves.values())[-1]


def discard(path: Path | None) -> None:
    """Remove the files that `write_new` wrote, given the path that it returned."""
    for file in _with_stem(path.with_suffix("")) if path else ():
        file.unlink(missing_ok=True)


def require_writable(path: Source, kind: str) -> None:
    """Refuse an output place now, rather than after the work that would fill it.

    A file that is there must be empty, or plainly an earlier output of this `kind`.
    """
    target = Path(path).absolute()
    if target.is_file() and target.stat().st_size and not _is_of_kind(target, kind):
        raise InputError(
            f"{path}: cannot write there: it exists, and is not {kind}; "
            "choose another name, or delete it"
        )
    if target.is_dir():
        raise InputError(f"{path}: cannot write there: it is a folder")
    home = target.parent
    if not home.is_dir():
        raise InputError(f"{path}: cannot write there: {home} is not a folder")
    if not os.access(target if target.exists() else home, os.W_OK):
        raise InputError(f"{path}: cannot write there: permission denied")


def _with_stem(stem: Path) -> list[Path]:
    return list(stem.parent.glob(f"{glob.escape(stem.name)}.*"))


def _is_of_kind(path: Path, kind: str) -> bool:
    with contextlib.suppress(OSError, InputError), path.open("rb") as file:
        if kind == CONTEST_FILE:
            return bool(read_cases(path))
        return bool(re.match(_OPENINGS[kind], file.read(1024)))
    return False


def _publish(moves: Mapping[Path, Path]) -> None:
    with contextlib.ExitStack() as undo:
        for draft, target in moves.items():
            try:
                os.link(draft, target)  # Unlike a rename, a link never replaces a file.
            except FileExistsError:
                raise
            except OSError:  # A file system without links: claim the name, then fill it.
                target.touch(exist_ok=False)
                undo.callback(target.unlink, missing_ok=True)
                target.write_bytes(draft.read_bytes())
            undo.callback(target.unlink, missing_ok=True)
        undo.pop_all()


@contextlib.contextmanager
def _draft(folder: Path, pieces: Iterable[str], like: Path | None = None) -> Iterator[Path]:
    draft = folder / f".ticketswap-{uuid.uuid4().hex}.tmp"
    try:
        with draft.open("x", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
            if like and like.exists():
                _take_the_rights_of(like, draft)
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _take_the_rights_of(old: Path, new: Path) -> None:
    status = old.stat()
    with contextlib.suppress(OSError, AttributeError):  # Not everyone may give a file away.
        os.chown(new, status.st_uid, status.st_gid)
    with contextlib.suppress(PermissionError):  # Nor has every file system modes.
        new.chmod(status.st_mode)


@contextlib.contextmanager
def _reported(place: Source) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{os.fspath(place)}: cannot write there: {error.strerror}") from None
