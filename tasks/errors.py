"""Errors that a person can mend. They are shown as a message, never as a traceback."""

from yardload.tasks.common.messages import Message


class YardloadError(Exception):
    """The message names the cause and, where there is one, the remedy."""

    exit_status = 1


class UsageError(YardloadError):
    """Bad input, settings or arguments. Nothing was changed."""

    exit_status = 2


class YardBusyError(YardloadError):
    """Another process holds the yard's lock. The message names it."""

    exit_status = 3


class NoPlanError(UsageError):
    """No night has been run. Its argument is the yard's folder."""

    def __str__(self) -> str:
        return Message(
            "{yard} has no plan yet. Run a night: yardload run {yard}", yard=self.args[0]
        )


class ConflictError(UsageError):
    """Somebody else changed an item first. Nothing was changed."""
