"""The edits of a plant's structure, as the block editor makes them."""
