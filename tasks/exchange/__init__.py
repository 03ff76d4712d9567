"""The exchange with the shops: their lists go out, and their replies come in."""
