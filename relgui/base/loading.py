"""Importing the bulk of the program at its start."""

import gc
import sys
from importlib import import_module
from types import ModuleType


def load_for_good(name: str) -> ModuleType:
    """Import a module, and hide all that exists by then from the garbage collector.

    Imports make many objects that stay. Searching them again and again, and once more when Python ends,
    takes a fifth of a short command's time.
    """
    if name in sys.modules or not gc.isenabled():
        return import_module(name)
    gc.disable()
    try:
        return import_module(name)
    finally:
        gc.freeze()
        gc.enable()
