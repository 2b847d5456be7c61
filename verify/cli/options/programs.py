"""The options that describe a user's program."""

from argparse import ArgumentParser, Namespace

from verify.cli.options.common import count, refuse_without, seconds
from verify.programs.program import MEMORY_LIMIT, TIME_LIMIT, Program
from verify.programs.subject import DEFAULT_SECONDS as DEFAULT_SECONDS

OPTIONS = ("program", "program_input", "program_output", "time_limit", "memory_limit")


def add_program(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("your program")
    group.add_argument(
        "--program", metavar="CMD", help="a command, or a C, C++, Java or Python source file"
    )
    group.add_argument("--program-input", metavar="NAME", help="the file it reads, if not stdin")
    group.add_argument("--program-output", metavar="NAME", help="the file it writes, if not stdout")
    group.add_argument(
        "--time-limit",
        type=seconds,
        metavar="S",
        help=f"of CPU and clock, a run (default: {TIME_LIMIT:g})",
    )
    group.add_argument(
        "--memory-limit", type=count, metavar="MB", help=f"for a run (default: {MEMORY_LIMIT})"
    )


def program(arguments: Namespace) -> Program | None:
    if arguments.program is None:
        refuse_without("--program", arguments, *OPTIONS)
        return None
    return Program(
        arguments.program,
        input_name=arguments.program_input,
        output_name=arguments.program_output,
        time_limit=arguments.time_limit or TIME_LIMIT,
        memory_limit=arguments.memory_limit or MEMORY_LIMIT,
    )
