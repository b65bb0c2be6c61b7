"""LaTeX, Markdown and notebooks, in folders or archives, each read as one kind of document."""
