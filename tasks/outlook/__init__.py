"""When jobs will leave their shops: the one model behind every date and price. NumPy only."""
