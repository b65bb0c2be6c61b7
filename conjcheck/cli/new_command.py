"""`conjcheck new`."""

import re
from argparse import Namespace
from pathlib import Path

from conjcheck.cli.terminal import Terminal
from conjcheck.errors import UsageError
from conjcheck.report.wording import command_line

_PYTHON = '''\
from conjcheck import Generic, Real, Size, at_most, claim, equal
from conjcheck.functions import exp


@claim("{id}.geometric-sum", N=Size(least=1), q=Generic())
def geometric_sum(N, q):
    """The sum of the first N powers of q."""
    yield equal(sum(q**k for k in range(N)), (1 - q**N) / (1 - q))


@claim("{id}.tangent", x=Real())
def tangent(x):
    """The exponential lies above its tangent at 0."""
    yield at_most(1 + x, exp(x))
'''
_TOML = """\
[[claim]]
id = "{id}.sum-of-cubes"
title = "The sum of the first n cubes."
statement = "Sum(k^3, (k, 1, n)) = (n(n+1)/2)^2"
where = ["n in Z", "n >= 0"]

[[claim]]
id = "{id}.root-of-square"
statement = "sqrt(x^2) = x"
where = ["x in R"]
expect = "refuted"
"""


def execute(arguments: Namespace) -> int:
    name = arguments.name
    if arguments.toml and name.endswith(".py"):
        raise UsageError(f"{name}: with --toml, the name must not end in .py")
    path = Path(
        name if name.endswith((".py", ".toml")) else name + (".toml" if arguments.toml else ".py")
    )
    if path.stem.startswith(".") or path.stem == "conjcheck":
        raise UsageError(f"{path}: choose another name, such as my_claims")
    id = re.sub(r"\W+", "-", path.stem).strip("-") or "mine"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write((_TOML if path.suffix == ".toml" else _PYTHON).format(id=id))
    except OSError as error:
        cause = "it exists, and is left as it is" if path.exists() else error.strerror
        raise UsageError(f"{path}: cannot be written: {cause}") from error
    Terminal().line(
        f"Wrote {path}. To check it:\n\n    {command_line(['conjcheck', 'run', str(path)])}"
    )
    return 0
