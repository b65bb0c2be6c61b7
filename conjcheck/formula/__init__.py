"""A formula as a tree, and the plain syntax. Each kind of node evaluates and prints itself."""
