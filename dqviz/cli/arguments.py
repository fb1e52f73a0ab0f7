"""The grammar of the command line. Its names are a contract with users' scripts."""

import argparse
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from dqviz.cli.paths import add_input, add_output
from dqviz.formats.errors import UsageError
from dqviz.options import ENGINES, Options
from dqviz.version import __version__

COMMANDS = ("solve", "explain", "simplify", "render", "trace", "check", "info", "bench")
_STAGES = ("input", "preprocess", "gates", "nnf", "macrogates", "localize", "eliminate")


def _option_value(name: str) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            return getattr(Options().changed({name: text}), name)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"expected a whole number, 0 or more, not {text!r}")
    return int(text)


def _pair(text: str) -> tuple[str, str]:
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


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="dqviz",
        usage="dqviz [FILE ...]\n       dqviz COMMAND ...",
        description="Inspect, simplify and solve dependency quantified Boolean formulas. "
        "Without a command, opens the window.",
    )
    top.add_argument("--version", action="version", version=f"dqviz {__version__}")
    commands = top.add_subparsers(dest="command", metavar="COMMAND", prog="dqviz", required=True)

    def command(name: str, text: str, configurable: bool = True) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            name,
            help=text,
            description=text,
            epilog=_options_help() if configurable else None,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # An abbreviation would break when a later option shares it.
        )
        if name != "bench":
            add_input(sub, "file", metavar="FILE", help="a formula or a workspace, or - for standard input")
        if configurable:
            sub.add_argument("--no-preprocess", action="store_true", help="extract gates, but simplify nothing")
            sub.add_argument("--set", action="append", default=[], type=_pair, metavar="OPTION=VALUE", help="see below")
        return sub

    solve = command("solve", "decide a formula; exits 10 (true), 20 (false) or 0 (unknown)")
    _add_limits(solve, None, None)
    solve.add_argument("--jobs", type=_option_value("jobs"), metavar="N", help="engines running at once")
    solve.add_argument("--engine", choices=ENGINES)
    solve.add_argument("--no-localization", action="store_true")
    add_output(solve, "--stats", metavar="OUT.json", help="write each stage's statistics (.json or .csv)")
    add_output(solve, "--certificate", metavar="OUT", help="write Skolem functions, a conflict or a refutation")
    solve.add_argument(
        "--format", type=str.lower, choices=("json", "csv", "aag", "aig"), help="in the place of an OUT's extension"
    )
    add_output(solve, "--strategy", metavar="OUT", help="write the Herbrand functions of a false QBF, as AIGER")

    explain = command("explain", "say why a formula is true or false; exits as solve does")
    _add_limits(explain, None, None)
    explain.add_argument("--json", action="store_true", help="print one object")

    simplify = command("simplify", "write the formula that localization and elimination leave")
    _add_state(
        simplify, "eliminate", "the extension picks the format; - is DQDIMACS on standard output", may_replace="file"
    )
    simplify.add_argument("--format", type=str.lower, metavar="EXTENSION", help="in the place of OUT's extension")
    simplify.add_argument(
        "--keep-outermost", action="store_true", help="keep the first existential block and its winning assignments"
    )
    simplify.add_argument("--fewer-variables", action="store_true", help="even if the formula grows for it")
    add_output(simplify, "--stats", metavar="OUT.json", help="write each stage's statistics (.json or .csv)")

    render = command("render", "write the quantifier graph as a picture")
    _add_state(render, "macrogates", ".svg, .png, .pdf, .dot or .tex (TikZ)")
    render.add_argument(
        "--view",
        choices=("gates", "scopes"),
        default="gates",
        help="the gates (default), or the tree of quantifier scopes",
    )
    render.add_argument("--format", type=str.lower, metavar="EXTENSION", help="in the place of OUT's extension")
    render.add_argument("--last-step", type=_count, metavar="M", help="a PDF with one page a step, from --step to M")
    render.add_argument(
        "--whole", action="store_true", help="all of the graph, not just the part near the root or step"
    )
    render.add_argument("--scale", type=float, default=2.0, help="pixels per point of a PNG (default: 2)")
    render.add_argument("--dark", action="store_true")

    command("trace", "print the steps of localization and elimination").add_argument("--json", action="store_true")
    check = command("check", "verify a certificate; exits 0 if it is valid, else 1", configurable=False)
    add_input(check, "certificate", metavar="CERTIFICATE")
    check.add_argument("--timeout", type=_option_value("timeout"), default=0.0, metavar="SECONDS")
    command("info", "print sizes, the shape of the prefix and warnings", configurable=False)
    _add_bench(command("bench", "run instances under several configurations", configurable=False))
    return top


def _add_limits(sub: argparse.ArgumentParser, timeout: float | None, memory: int | None) -> None:
    sub.add_argument("--timeout", type=_option_value("timeout"), default=timeout, metavar="SECONDS")
    sub.add_argument("--memory", type=_option_value("memory"), default=memory, metavar="MB")


def _add_state(sub: argparse.ArgumentParser, default: str, output_help: str, may_replace: str = "") -> None:
    add_output(sub, "-o", "--output", may_replace=may_replace, required=True, metavar="OUT", help=output_help)
    sub.add_argument(
        "--stage", type=str.lower, choices=_STAGES, help=f"the state after this stage (default: {default})"
    )
    sub.add_argument("--step", type=_count, metavar="N", help="the state after N steps of the trace")
    sub.set_defaults(default_stage=default)


def _add_bench(bench: argparse.ArgumentParser) -> None:
    bench.add_argument("paths", nargs="+", metavar="PATH", help="files, or folders to search")
    add_output(bench, "-o", "--output", required=True, metavar="OUT.csv", help="resumed if it exists")
    _add_limits(bench, 10.0, 4096)
    for flag, metavar, text in (
        ("--config", "NAME=SETTINGS", "dqviz with settings such as 'engine=auto jobs=2'; repeatable"),
        ("--solver", "NAME=COMMAND", "a solver that exits 10 or 20; {} is the file; repeatable"),
    ):
        bench.add_argument(flag, action="append", default=[], type=_pair, metavar=metavar, help=text)
    add_input(
        bench, "--answers", default="", metavar="FILE", help="known answers: a file and SAT or UNSAT on each line"
    )
    bench.add_argument("--workers", type=_count, default=0, metavar="N", help="runs at once (default: fill the cores)")
    bench.add_argument("--scheduler", default="", metavar="ADDRESS", help="run on this Dask cluster")
    bench.add_argument(
        "--format", type=str.lower, choices=("svg", "pdf", "png"), help="in the place of a plot's extension"
    )
    add_output(bench, "--cactus", metavar="OUT", help="write the cactus plot (.svg, .pdf or .png)")
    add_output(bench, "--scatter", metavar="OUT", help="write the scatter plot of the first two configurations")


def options_from(arguments: argparse.Namespace, defaults: Options | None = None) -> Options:
    values: dict[str, object] = dict(arguments.set)
    given = vars(arguments)
    values.update(
        {name: given[name] for name in ("timeout", "memory", "jobs", "engine") if given.get(name) is not None}
    )
    values.update({name: False for name in ("preprocess", "localization") if given.get(f"no_{name}")})
    try:
        return (defaults or Options()).changed(values)
    except ValueError as error:
        raise UsageError(str(error)) from None
