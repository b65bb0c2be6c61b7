"""Claims: what they say, what they range over, and where they are found."""
