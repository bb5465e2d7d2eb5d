"""What surrounds the editors: the first screen, the layout, the toolbar, the search and the manual."""
