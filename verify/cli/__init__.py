"""The `ticketswap` command. Nothing is imported before Ctrl-C can be caught."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

INTERRUPTED = 130


def main(argv: "Sequence[str] | None" = None) -> int:
    try:
        from verify.cli.dispatch import dispatch

        return dispatch(argv)
    except KeyboardInterrupt:
        return INTERRUPTED


def _script() -> int:
    """What the installed command runs: `main`, in a process that is then to end."""
    status = main()
    import gc

    gc.freeze()  # Or Python would leave by scanning and freeing each library's objects in turn.
    return status
