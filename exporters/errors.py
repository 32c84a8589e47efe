"""What can go wrong for a user. Each message names the file, the cause and the cure."""

import warnings
from collections.abc import Iterable


class UnscanError(Exception):
    """A fault that the user can mend, as opposed to a bug of ours."""

    exit_status = 1


class UsageError(UnscanError):
    """The options are wrong, or the output cannot go where it was asked to."""

    exit_status = 2


class InputError(UnscanError):
    """An input is unreadable or over a limit."""

    exit_status = 3


class NothingRecognisedError(UnscanError):
    """The input was read, and holds nothing of the kind that was asked for."""

    exit_status = 4


class InputWarning(UserWarning):
    """The input was read, although part of it is damaged."""


class FormatWarning(UserWarning):
    """The file was written, without something that its format cannot hold."""


def warn_of_losses(format_name: str, losses: Iterable[str]) -> None:
    if named := list(dict.fromkeys(losses)):
        warnings.warn(f"{format_name} leaves out: {'; '.join(named)}.", FormatWarning, stacklevel=4)
