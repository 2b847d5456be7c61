"""Run the command that is asked for, and turn whatever goes wrong into one line and a status."""

import argparse
import errno
import gc
import importlib
import io
import os
import signal
import sys
import textwrap
from collections.abc import Sequence

from solver.text import InputError
from verify.cli.options.common import Once
from verify.cli.streams import BAD_INPUT, CLOSED_PIPE, INTERNAL_ERROR, warn

COMMANDS = {
    "verify": "cross-check the models, or your program, on generated maps",
    "compare": "run the models side by side on files",
    "survey": "score the models by family, size or file, carrying on past failures",
    "models": "list the models that can run here",
    "solve": "print the contest's output for a file",
    "explain": "show the fares, the plan and the sum behind a loss",
    "generate": "write random maps as a contest file",
    "shrink": "reduce a failing file to a small counterexample",
    "check": "verify a saved proof, or another solver's solution",
    "line": "list a GTFS feed's routes, or print one's stations",
    "export": "write a case's formulation for another solver",
}

# A big case is millions of tuples and no cycles, so collecting often would only cost time.
_YOUNG_OBJECTS = 100_000

_HELP_WIDTH = 80
_EPILOG = """\
example:
  ticketswap compare examples/sample.in

exit status:
  0 all agree   1 a disagreement or a refuted answer   2 bad input or usage
  3 inconclusive   4 out of memory, or an internal error   130 interrupted"""


def dispatch(argv: Sequence[str] | None) -> int:
    _stand_in_for_closed_streams()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", newline="\n")
    handlers = {number: signal.signal(number, signal.default_int_handler) for number in _stops()}
    thresholds = gc.get_threshold()
    gc.set_threshold(_YOUNG_OBJECTS)
    debug = None
    try:
        arguments = _parse(sys.argv[1:] if argv is None else argv)
        if getattr(arguments, "debug", False):
            debug = importlib.import_module("verify.debug")  # `solve` starts sooner without it.
            debug.enable()
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        for line in getattr(error, "lines", [str(error)]):
            warn(line)
        return BAD_INPUT
    except OSError as error:
        # Python flushes stdout once more on leaving, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if isinstance(error, BrokenPipeError):
            return CLOSED_PIPE
        if error.errno == errno.EBADF:
            warn("<stdout>: cannot write there: it is closed")
        else:
            warn(f"{error.filename or 'ticketswap'}: {error.strerror or error}")
        return BAD_INPUT
    except Exception as error:
        if debug:
            sys.excepthook(type(error), error, error.__traceback__)
        error.__traceback__ = None  # Its frames hold whatever filled the memory.
        warn(f"ticketswap: {_cause(error)}{'' if debug else ' (--debug shows where)'}")
        return INTERNAL_ERROR
    finally:
        gc.set_threshold(*thresholds)
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if debug:
            debug.disable()
    return status


def _stand_in_for_closed_streams() -> None:
    """Writing to a closed stdout is then an ordinary error, and a closed stderr drops its text."""
    for name, number, access in (("stdout", 1, os.O_RDONLY), ("stderr", 2, os.O_WRONLY)):
        if getattr(sys, name) is None:
            os.dup2(os.open(os.devnull, access), number)
            os.set_inheritable(number, True)
            setattr(sys, name, os.fdopen(number, "w", closefd=False))


def _stops() -> list[signal.Signals]:
    """The signals that end a run as Ctrl-C does. One that is ignored, as under nohup, stays so."""
    known = (getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name))
    return [number for number in known if signal.getsignal(number) is not signal.SIG_IGN]


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    return f"internal error: {type(error).__name__}: {' '.join(str(error).split())[:300]}"


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    """Only the command that is asked for is imported and given its options."""
    if argv and argv[0] in COMMANDS:
        name = argv[0]
        command = importlib.import_module(f"verify.cli.commands.{name}")
        about = textwrap.fill(" ".join((command.__doc__ or "").split()), _HELP_WIDTH)
        parser = _parser(f"ticketswap {name}", about, f"example:\n{command.EXAMPLE}")
        parser.register("action", None, Once)
        command.configure(parser)
        parser.add_argument(
            "--debug",
            action="store_true",
            help="log processes, and show an internal error's origin",
        )
        parser.set_defaults(run=command.run)
        return parser.parse_intermixed_args(argv[1:])

    from importlib.metadata import version

    parser = _parser("ticketswap", "How much does a subway lose when riders swap cards?", _EPILOG)
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('ticketswap')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    if not argv:
        parser.exit(BAD_INPUT, parser.format_help())
    parser.set_defaults(run=lambda _: parser.error("the command comes first"))
    return parser.parse_args(argv)


def _parser(name: str, description: str | None, epilog: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        name,
        description=description,
        epilog=epilog,
        allow_abbrev=False,  # An abbreviation would break when a later release adds an option.
        formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, width=_HELP_WIDTH),
    )
