"""The objectives `level` and `paper`: a search, a MILP for small nights, and two bounds."""
