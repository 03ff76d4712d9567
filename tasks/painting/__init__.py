"""Painting: the second job of an item, and the way to it from the maker."""
