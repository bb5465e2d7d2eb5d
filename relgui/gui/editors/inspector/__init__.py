"""The side panel that edits whatever is selected."""
