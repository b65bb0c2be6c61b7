"""The first stage of an audit: what the text says. It turns a document into `Question`s."""
