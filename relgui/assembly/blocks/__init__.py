"""The states and arrows that a system of blocks generates."""
