"""Stage: what each shop holds, and how fast it goes."""
