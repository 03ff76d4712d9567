"""Moving work that has a shop: who could take it, and the one list of proposed moves."""
