import sys
from multiprocessing import freeze_support

from relgui.cli.main import main

if __name__ == "__main__":
    freeze_support()  # In a bundle, a solver process starts as this program.
    sys.exit(main())
