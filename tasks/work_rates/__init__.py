"""Stage: what each item asks of a shop."""
