"""The classes of the commands, which mend how Typer writes their --help."""

from typing import Any

from typer.core import TyperCommand, TyperGroup


def _without_flag_values(parameters: list[Any]) -> list[Any]:
    """Typer would write `--direct <bool>`, though a flag takes no value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_flag_values(super().get_params(ctx))


class Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_flag_values(super().get_params(ctx))
