"""What the paper displays as matrices and drawings, as data. Rows go from the top."""

from conjcheck.xxz.model.tsasm import Array


def _signs(rows: str) -> Array:
    return tuple(tuple("-0+".index(sign) - 1 for sign in row) for row in rows.split())


ORDER_SEVEN = (
    _signs("000+000 0+0-0+0 000+000 +-+-+-+ 000+000 0+0-0+0 000+000"),
    _signs("000+000 00+-+00 0+-+-+0 +-+-+-+ 0+-+-+0 00+-+00 000+000"),
)
