"""A system of blocks, drawn as a reliability block diagram or as a fault tree."""
