"""relgui convert"""

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter

from relgui.cli import options
from relgui.formats.catalog import FORMATS, LAYOUTS, Format
from relgui.formats.converting import convert


def configure(parser: ArgumentParser) -> None:
    parser.formatter_class = RawDescriptionHelpFormatter
    parser.epilog = "formats, told by the file's name:\n" + "\n".join(map(_help_line, FORMATS))
    add = parser.add_argument
    add("source", metavar="IN", help="the file to read, or the name of an example")
    add("target", metavar="OUT", help="the file to write")
    statuses = parser.add_mutually_exclusive_group()
    statuses.add_argument(
        "--up",
        metavar="NAMES",
        action="append",
        help="the working states: ids or the file's labels, with commas",
    )
    statuses.add_argument("--down", metavar="NAMES", action="append", help="the down states, named likewise")
    add("--initial", metavar="NAME", help="the state to start in")
    add("--values", metavar="FILE", help="take parameter values from this table")
    options.add_variant(parser)
    add("--time-unit", metavar="UNIT", help="the unit that the file's rates are per; by default hours")
    add("--page", metavar="NAME", help="the sheet or page to read, by name or number")
    add(
        "--encoding",
        metavar="NAME",
        help="the code page of a text that is neither Unicode nor Western, such as cp1251",
    )
    add(
        "--table",
        choices=LAYOUTS,
        help="what to write as CSV, TSV or xlsx; by default the list of transitions",
    )
    add(
        "--transpose",
        action="store_true",
        help="read a matrix in which each column is the state that is left",
    )
    add("--states", action="store_true", help="write a system of blocks as the diagram that it generates")


def _help_line(entry: Format) -> str:
    ways = f"{'read' * bool(entry.read):<6}{'write' * entry.writable:<7}"
    return f"  {' '.join(entry.suffixes):<13}{ways}{entry.title}"


def run(arguments: Namespace) -> None:
    convert(
        options.model_path(arguments.source),
        arguments.target,
        up=arguments.up and ",".join(arguments.up),
        down=arguments.down and ",".join(arguments.down),
        initial=arguments.initial,
        values=arguments.values,
        time_unit=arguments.time_unit,
        page=arguments.page,
        encoding=arguments.encoding,
        transpose=arguments.transpose,
        table=arguments.table,
        states=arguments.states,
        **options.variant(arguments),
    )
