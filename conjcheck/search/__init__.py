"""Where to look for a counterexample. Nothing here gives a verdict."""
