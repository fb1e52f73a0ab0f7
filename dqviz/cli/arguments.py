"""The list of commands, and the arguments that several share. Their names are a contract with users' scripts."""

import argparse
from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import fields
from importlib import import_module
from typing import Any

from dqviz.cli.paths import add_input
from dqviz.formats.errors import UsageError
from dqviz.options import Options
from dqviz.version import __version__

# Each is a module of this package, with `add_arguments(parser)` and `run(arguments)`.
COMMANDS = {
    "solve": "decide a formula; exits 10 (true), 20 (false) or 0 (unknown)",
    "explain": "say why a formula is true or false; exits as solve does",
    "compare": "say whether localization helps on a formula, and what stands in its way",
    "simplify": "write the formula that localization and elimination leave",
    "lift": "turn Skolem functions of a simplified formula into checked ones for the input",
    "render": "write the quantifier graph as a picture",
    "trace": "print the steps of localization and elimination",
    "check": "verify a certificate; exits 0 (valid), 1 (invalid) or 3 (not checked in time)",
    "info": "print sizes, the shape of the prefix and warnings",
    "reduce": "shrink a formula on which another solver is wrong, crashes or hangs",
    "bench": "run instances under several configurations",
}


def parse_arguments(words: list[str]) -> argparse.Namespace:
    """Only the command that `words` start with is imported, which keeps the start quick."""
    top = ArgumentParser(
        prog="dqviz",
        usage="dqviz [FILE ...]\n       dqviz FILE --spec FILE\n       dqviz COMMAND ...",
        description="Inspect, simplify and solve dependency quantified Boolean formulas. "
        "Without a command, opens the window.",
    )
    top.add_argument("--version", action="version", version=f"dqviz {__version__}")
    commands = top.add_subparsers(dest="command", metavar="COMMAND", prog="dqviz", required=True)
    for name, summary in COMMANDS.items():
        parser = commands.add_parser(
            name,
            help=summary,
            description=summary,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # An abbreviation would break when a later option shares it.
        )
        if name == words[0]:
            import_module(f"dqviz.cli.{name}").add_arguments(parser)
    return top.parse_args(words)


def option_value(name: str) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            return getattr(Options().changed({name: text}), name)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def whole_number(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"expected a whole number, 0 or more, not {text!r}")
    return int(text)


def named_value(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name, value


def _options_help() -> str:
    lines = ["options for --set, with their defaults:"]
    for option in fields(Options):
        default = ("on" if option.default else "off") if option.type is bool else option.default
        choices = f" ({', '.join(option.metadata['choices'])})" if option.metadata["choices"] else ""
        lines.append(f"  {f'{option.name}={default}':<26}{option.metadata['help']}{choices}")
    return "\n".join(lines)


def add_formula(parser: ArgumentParser) -> None:
    """For `Source.load(arguments.file, arguments.spec)`."""
    add_input(parser, "file", metavar="FILE", help="a formula, design, game or workspace, or - for standard input")
    add_input(parser, "--spec", metavar="FILE", help="the circuit that a design must equal")


def add_options(parser: ArgumentParser) -> None:
    """For `options_from`."""
    parser.add_argument("--no-preprocess", action="store_true", help="extract gates, but simplify nothing")
    parser.add_argument(
        "--set", action="append", default=[], type=named_value, metavar="OPTION=VALUE", help="see below"
    )
    parser.epilog = _options_help()


def add_limits(parser: ArgumentParser, timeout: float | None = None, memory: int | None = None) -> None:
    parser.add_argument("--timeout", type=option_value("timeout"), default=timeout, metavar="SECONDS")
    parser.add_argument("--memory", type=option_value("memory"), default=memory, metavar="MB")


def add_solving_limits(parser: ArgumentParser) -> None:
    """The same for every command that solves."""
    add_limits(parser)
    parser.add_argument("--jobs", type=option_value("jobs"), metavar="N", help="engines running at once")


def require_back_end(options: Options) -> None:
    if options.bdd == "auto":
        return
    from dqviz.backends.bdd import missing_back_end

    if advice := missing_back_end(options.bdd):
        raise UsageError(advice)


def options_from(arguments: argparse.Namespace, defaults: Options | None = None) -> Options:
    values: dict[str, object] = dict(arguments.set)
    given = vars(arguments)
    values.update(
        {name: given[name] for name in ("timeout", "memory", "jobs", "engine") if given.get(name) is not None}
    )
    values.update({name: False for name in ("preprocess", "localization") if given.get(f"no_{name}")})
    try:
        options = (defaults or Options()).changed(values)
    except ValueError as error:
        raise UsageError(str(error)) from None
    require_back_end(options)
    return options
