"""Cut the report's mathematics font from STIX Two Math: python tools/subset_font.py FONT

It needs fonttools and brotli. The licence reserves no name that the subset bears.
"""

from __future__ import annotations

import sys
from pathlib import Path

from fontTools import subset

_TARGET = Path(__file__).parent.parent / "conjcheck/report/templates/math.woff2"
_KEPT = {
    "Latin and accents": "20-7E,A0-FF,131,237,2C6-2DC,300-30C,338,20D7",
    "Greek": "391-3C9,3D1,3D5,3D6,3F1,3F5",
    "punctuation and primes": "2016,2020,2021,2026,2032-2034,203E,2044,2061-2063",
    "letter-like symbols": "2102-2138,2145-2149",
    "arrows": "2190-2195,21A6,21D0-21D4,27F5-27FC",
    "operators": "2200-22FF,2308-230B,239B-23B7,23DE,23DF,27E8,27E9,2A00-2A06,2A7D,2A7E",
    "bold, italic and script": "1D400-1D49B,1D49C-1D4B5",
    "Fraktur and double-struck": "1D504-1D56B,1D7CE-1D7E1",
    "italic Greek": "1D6A4,1D6A5,1D6E2-1D755",
}


def main(source: str) -> None:
    options = subset.Options(layout_features=["ssty", "dtls", "flac"], hinting=False)
    options.flavor, options.name_IDs = "woff2", ["*"]
    font = subset.load_font(source, options)
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=subset.parse_unicodes(",".join(_KEPT.values())))
    subsetter.subset(font)
    subset.save_font(font, str(_TARGET), options)


if __name__ == "__main__":
    main(sys.argv[1])
