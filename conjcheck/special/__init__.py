"""The table of functions, and how each is computed."""
