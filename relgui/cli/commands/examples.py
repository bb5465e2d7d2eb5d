"""relgui examples"""

from argparse import ArgumentParser, Namespace

from relgui.cli import options
from relgui.cli.output import emit
from relgui.formats.native.model_file import load
from relgui.shipped_files import example_paths
from relgui.study.views.plot_data import Table


def configure(parser: ArgumentParser) -> None:
    options.add_output(parser)


def run(arguments: Namespace) -> None:
    titles = {name: load(path).title for name, path in example_paths().items()}
    folders = " and ".join(dict.fromkeys(str(path.parent) for path in example_paths().values()))
    footer = f"Any command takes such a name as its MODEL. The files are in {folders}."
    emit(arguments, [Table(("example", "title"), list(titles.items()))], {"examples": titles}, footer)
