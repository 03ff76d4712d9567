"""Stage: who can make what."""
