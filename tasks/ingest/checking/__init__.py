"""What rows must hold beyond readable values."""
