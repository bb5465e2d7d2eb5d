"""Systems of blocks in other forms: equipment lists, and fault trees in Open-PSA XML."""
