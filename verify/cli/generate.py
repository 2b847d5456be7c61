"""Write the maps that `verify` draws as a contest file."""

from argparse import ArgumentParser, Namespace

from solver.contest import MAX_CASES, format_cases
from solver.text import InputError
from verify.cli import options
from verify.cli.streams import deliver, note
from verify.maps.sequences import generate, new_seed
from verify.subjects.program import CASES_PER_RUN

EXAMPLE = "  ticketswap generate --family huge,modulus --seed 1 --out maps.in"


def configure(parser: ArgumentParser) -> None:
    options.add_maps(parser, f"{CASES_PER_RUN}, the contest's limit")
    options.add_out_file(parser)


def run(arguments: Namespace) -> int:
    maps = arguments.maps or CASES_PER_RUN
    if maps > MAX_CASES:
        raise InputError(f"--maps: a file holds at most {MAX_CASES:,} cases")
    seed = new_seed() if arguments.seed is None else arguments.seed
    deliver([format_cases(generate(maps, seed, families=arguments.family))], arguments.out)
    if arguments.seed is None:
        note(f"the seed was {seed}")
    if maps > CASES_PER_RUN:
        note(f"the contest's files have at most {CASES_PER_RUN} cases")
    return 0
