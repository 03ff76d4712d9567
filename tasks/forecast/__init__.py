"""Stage: when each open job will ship, why so late, and which moves would help."""
