"""Systems of blocks, solved in parts: their measures, importance and cut sets."""
