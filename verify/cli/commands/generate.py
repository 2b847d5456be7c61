"""Write the maps that `verify` draws as a contest file."""

from argparse import ArgumentParser, Namespace
from itertools import chain

from solver.contest import CASES_PER_FILE, MAX_CASES, format_case
from solver.text import InputError
from verify.cli.options import common, maps
from verify.cli.streams import deliver, note
from verify.maps.sequences import MapChoice, any_seed
from verify.saving import CONTEST_FILE, require_writable

EXAMPLE = "  ticketswap generate --family huge,modulus --seed 1 --out maps.in"


def configure(parser: ArgumentParser) -> None:
    common.add_out_file(parser)
    maps.add_options(parser, f"{CASES_PER_FILE}, the contest's limit")


def run(arguments: Namespace) -> int:
    total = arguments.maps or CASES_PER_FILE
    if total > MAX_CASES:
        raise InputError(f"--maps: a file holds at most {MAX_CASES:,} cases")
    if arguments.out not in (None, "-"):
        require_writable(arguments.out, CONTEST_FILE)
    seed = any_seed(arguments.seed)
    source = MapChoice(seed, arguments.family, maps.limits(arguments)).source()
    cases = (format_case(source.draw(index)[1]) for index in range(total))
    deliver(chain([f"{total}\n"], cases), arguments.out)
    if arguments.seed is None:
        note(f"the seed was {seed}")
    if total > CASES_PER_FILE:
        note(f"the contest's files have at most {CASES_PER_FILE} cases")
    return 0
