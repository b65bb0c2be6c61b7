"""What the paper displays as matrices and drawings, as data. Rows go from the top."""

from conjcheck.xxz.model.tsasm import Array


def _signs(rows: str) -> Array:
    return tuple(tuple("-0+".index(sign) - 1 for sign in row) for row in rows.split())


ORDER_SEVEN = (
    _signs("000+000 0+0-0+0 000+000 +-+-+-+ 000+000 0+0-0+0 000+000"),
    _signs("000+000 00+-+00 0+-+-+0 +-+-+-+ 0+-+-+0 00+-+00 000+000"),
)

#: Figures 1 and 2, by N.
TRIANGULAR_ARRAYS = {
    4: [
        _signs(rows)
        for rows in ["0 00 000 00+0", "0 +0 000 +000", "0 00 -+0 +000", "0 00 +00 +-+0"]
    ],
    5: [
        _signs(rows)
        for rows in [
            "0 00 00+ 0000",
            "0 00 0+0 00-+",
            "+ 00 +00 0000",
            "0 +0 +-+ 0000",
            "0 +0 +00 00-+",
            "0 -+ +00 0000",
            "+ 00 000 -+00",
            "0 +0 0-+ -+00",
            "0 +0 000 -+-+",
            "0 00 +00 -00+",
            "0 -+ 000 -+00",
            "0 00 -0+ -+00",
            "0 00 -+0 -+-+",
        ]
    ],
}

#: Figures 3 and 4, by N. Rows go from the bottom, and each vertex is given as the corner vertex
#: that has the same edges below it and to its right.
CONFIGURATIONS = {
    4: ["4123 333 33 3", "2323 323 23 3", "2323 123 33 3", "2123 233 33 3"],
    5: [
        "3232 412 33 3",
        "3212 423 33 3",
        "3232 232 32 2",
        "3232 212 23 3",
        "3212 223 23 3",
        "3232 232 12 3",
        "1232 332 32 2",
        "1232 312 23 3",
        "1212 323 23 3",
        "1412 233 33 3",
        "1232 332 12 3",
        "1232 112 33 3",
        "1212 123 33 3",
    ],
}
