"""The shops' own pages. They face outsiders, and so run apart from the desk."""
