"""What helps a yard to write its inputs: templates, forms and the reference."""
