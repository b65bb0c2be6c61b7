"""The third stage of an audit: from the outcomes of all the trials to a verdict on each."""
