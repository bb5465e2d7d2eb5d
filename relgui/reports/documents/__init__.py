"""Reports, from their contents to Word and PDF."""
