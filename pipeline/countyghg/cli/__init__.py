"""The command line."""

import codecs
import importlib
import io
import logging
import os
import sys

import typer

from countyghg.cli import memory
from countyghg.cli.help import Commands
from countyghg.cli.output import fitted, say
from countyghg.core.discovery import modules
from countyghg.core.errors import InputError
from countyghg.store.journal import HalfReplacedError
from countyghg.version import __version__


class _Fitted(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return fitted(super().format(record), sys.stderr)


def main(args: list[str] | None = None) -> None:
    args = sys.argv[1:] if args is None else args
    memory.tune()
    for stream in (sys.stdout, sys.stderr):
        # A bare container's ASCII, or an old code page, cannot print every county's name.
        if isinstance(stream, io.TextIOWrapper):
            encoding = "utf-8" if codecs.lookup(stream.encoding).name == "ascii" else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    log = logging.getLogger("countyghg")
    log.handlers = [logging.StreamHandler(sys.stderr)]
    log.handlers[0].setFormatter(_Fitted())
    # Progress is for people watching; warnings are for everyone.
    log.setLevel(logging.INFO if sys.stderr.isatty() else logging.WARNING)
    try:
        build_app(args[0] if args else None)(args, prog_name="countyghg")
    except InputError as error:
        _fail(str(error), 2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except HalfReplacedError as error:
        _fail(f"{error}.", 1)
    except OSError as error:
        _fail(f"{error}. Earlier outputs are unchanged.", 1)


def build_app(wanted: str | None = None) -> typer.Typer:
    app = typer.Typer(
        cls=Commands,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    names = [name.removeprefix("cli.commands.") for name in modules("cli.commands")]
    # Loading only the command asked for keeps start-up short.
    for name in [wanted] if wanted in names else names:
        app.command(name)(importlib.import_module(f"countyghg.cli.commands.{name}").command)
    return app


def _show_version(asked: bool) -> None:
    if asked:
        print(f"countyghg {__version__}")
        raise typer.Exit()


def _root(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """County maps of the greenhouse-gas intensity of US biomass feedstocks."""


def _fail(message: str, status: int) -> None:
    say(f"error: {message}", sys.stderr)
    raise SystemExit(status)
