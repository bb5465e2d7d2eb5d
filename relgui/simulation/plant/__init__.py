"""Random histories of a system of blocks, unit by unit. No state space is built."""
