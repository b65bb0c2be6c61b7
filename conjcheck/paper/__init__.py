"""A whole paper beside its claims."""
