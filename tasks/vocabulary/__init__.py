"""The kinds of input, their columns, and how people spell them."""
