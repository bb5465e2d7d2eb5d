"""The parts that all panels and dialogs are built from."""
