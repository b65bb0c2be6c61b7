"""The second stage of an audit: the trial of one `Question`, which ends in an `Outcome`."""
