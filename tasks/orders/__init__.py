"""Stage: the order book, which follows each item from release to delivery."""
