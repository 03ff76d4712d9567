"""`review`: the planner's desk."""

import getpass
import os
import sys
import webbrowser
from typing import Annotated

import typer

from yardload.app.cli.terminal import YardArgument, console
from yardload.tasks.yard import Yard


def review(
    yard: YardArgument,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8765,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any but loopback needs a password.")
    ] = "127.0.0.1",
    other_names: Annotated[
        list[str] | None,
        typer.Option("--allow-host", metavar="NAME", help="Another name that the desk answers to."),
    ] = None,
    opens: Annotated[bool, typer.Option("--open", help="Open it in your browser.")] = False,
) -> None:
    """Open the planner's desk: see the plan, change it, issue the orders.

    With a password in YARDLOAD_PASSWORD, everyone logs in. Where one is needed, it is asked for.
    """
    from yardload.app.desk.access import PASSWORD_VARIABLE, Access, needs_login
    from yardload.app.desk.server import serve
    from yardload.tasks.night.upgrade import upgrade_results

    def ready(address: str) -> None:
        console.print(f"The desk of {yard} is at {address} (Ctrl-C stops it).")
        if opens:
            webbrowser.open(address)

    opened, names = Yard.open(yard), other_names or []
    upgrade_results(opened)
    password = os.environ.pop(PASSWORD_VARIABLE, None) or None
    if password is None and needs_login(host, names) and sys.stdin.isatty():
        password = getpass.getpass("Choose the desk's password: ")
    serve(opened, Access(host, names, password), host, port, ready)
