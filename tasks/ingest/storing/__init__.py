"""From checked rows to versions in the warehouse."""
