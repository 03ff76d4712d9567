"""From files to tables of values, one file at a time."""
