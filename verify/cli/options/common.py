"""Options that several commands share, defined once so that they are spelled alike."""

from argparse import Action, ArgumentError, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence

from solver.text import InputError
from verify.names import DEFAULT_MODELS, MODULES

_LONGEST_SECONDS = 10**8  # Timers overflow not far above this.


class Once(Action):
    """What an option does unless it says otherwise: a second value must not replace the first."""

    _is_given = False

    def __call__(
        self, _: ArgumentParser, given: Namespace, value: object, __: object = None
    ) -> None:
        if self.option_strings and self._is_given and getattr(given, self.dest) != value:
            raise ArgumentError(self, "it takes one value, and was given two")
        self._is_given = True
        setattr(given, self.dest, value)


def count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text) > 0):
        raise ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def seconds(text: str) -> float:
    if not 0 < float(text) <= _LONGEST_SECONDS:
        raise ArgumentTypeError(f"{text!r} is not a positive number of seconds")
    return float(text)


def names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def add_case(parser: ArgumentParser) -> None:
    parser.add_argument("--case", type=count, metavar="K", help="only case K, counted from 1")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_jobs(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--jobs",
        type=count,
        metavar="J",
        help="processes side by side (default: all cores, with your models' own code taking turns)",
    )


def add_out_file(parser: ArgumentParser) -> None:
    parser.add_argument("--out", metavar="FILE", help="where to write (default: standard output)")


def add_formulation_only(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--formulation-only",
        action="store_true",
        help="judge a returned formulation by the exact check alone, and not its solver's answers",
    )


def add_models(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("models")
    group.add_argument(
        "--models",
        type=names,
        action="extend",
        metavar="M,...",
        help=f"from {', '.join(MODULES)}, plain-flow, plain-lp@SOLVER, or your own, which may "
        "be a pattern such as 'class/*.py:plan'; may be repeated "
        f"(default: {','.join(DEFAULT_MODELS)})",
    )
    group.add_argument(
        "--model",
        action="append",
        default=[],
        metavar="[LABEL=]PATH.py:FUNCTION[@SOLVER]",
        help="add a model to those; may be repeated. SOLVER may have options: highs+presolve=off",
    )
    group.add_argument(
        "--timeout", type=seconds, metavar="S", help="seconds for each model on each case"
    )


def models(arguments: Namespace) -> Sequence[str]:
    chosen = DEFAULT_MODELS if arguments.models is None else arguments.models
    return [*chosen, *arguments.model]


def given(arguments: Namespace, *dests: str) -> list[str]:
    """Which of these options were given, as they are typed."""
    values = ((dest, getattr(arguments, dest, None)) for dest in dests)
    used = (dest for dest, value in values if value is not False and value not in (None, []))
    return [f"--{dest.replace('_', '-')}" for dest in used]


def refuse_without(needed: str, arguments: Namespace, *dests: str) -> None:
    """Refuse these options, which mean nothing while the option `needed` is absent."""
    if stray := given(arguments, *dests):
        raise InputError(f"{stray[0]} goes with {needed}")
