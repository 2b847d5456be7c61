"""The log behind --debug: what was started and stopped, by this process and by its workers."""

import logging
import os

_SWITCH = "TICKETSWAP_DEBUG"
_LOGGER = logging.getLogger("ticketswap")


def log(text: str) -> None:
    _LOGGER.debug("%s", text)


def enable() -> None:
    """Send the log to stderr."""
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("debug: %(asctime)s [%(process)d] %(message)s"))
    _LOGGER.handlers = [handler]
    _LOGGER.propagate = False
    _LOGGER.setLevel(logging.DEBUG)


def disable() -> None:
    _LOGGER.handlers = []
    _LOGGER.propagate = True
    _LOGGER.setLevel(logging.NOTSET)


def is_enabled() -> bool:
    return bool(_LOGGER.handlers)


def environment() -> dict[str, str]:
    """The variable by which a new worker learns whether to log."""
    return {_SWITCH: "1" if is_enabled() else ""}


def inherit() -> None:
    """In a worker: log if its owner does. A model's own logging does not turn this on."""
    _LOGGER.propagate = False
    if os.environ.get(_SWITCH):
        enable()
