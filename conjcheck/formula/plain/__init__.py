"""Reading a formula that is typed as plain text."""
