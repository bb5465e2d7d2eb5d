"""The `.relgui` file."""
