"""The two kinds of error that conjcheck reports without a traceback."""


class UsageError(Exception):
    """A command cannot go on: a bad option, an unreadable file, no claim selected."""


class ClaimError(Exception):
    """A claim is written in a way that cannot be checked. The message says what to write."""


def one_line(error: BaseException) -> str:
    """The cause of an error, with its type unless the message is one of ours."""
    try:
        message = " ".join(str(error).split())
    except Exception:
        message = ""
    if isinstance(error, ClaimError | UsageError):
        return message
    return f"{type(error).__name__}: {message}" if message else type(error).__name__
