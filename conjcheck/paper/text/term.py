"""One entry of the glossary."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple


class Term(NamedTuple):
    letters: str
    #: Its subscripts, what is raised in brackets (each with a ^), and its arguments.
    parameters: str
    #: The usual conventions, with semicolons between them. A formula may follow any.
    meanings: str
    #: A pattern for the words that name it.
    words: str
    #: Symbols beside which it has this meaning with no word said.
    companions: str = ""

    @property
    def names(self) -> list[str]:
        return self.parameters.replace("^", "").split()

    def fits(self, is_lowered: bool) -> bool:
        """Whether it is written with a subscript, or without: H(x) is no harmonic number."""
        letter = self.letters.split()[0]
        if self.parameters == "n":
            return is_lowered == (letter in "FfLHBCED") or letter in ("p", "nu")
        if len(self.names) == 1:
            return not is_lowered
        return is_lowered or self.names[:2] != ["n", "x"]

    def is_beside(self, symbols: Collection[str]) -> bool:
        return any(x in symbols for x in self.companions.split())

    def is_meant_by(self, sentence: str) -> bool:
        """What counts things, as "F_n counts the tilings" says, may be numbered otherwise."""
        is_recounted = re.search(r"\bcounts?\b", sentence) and "number of" not in self.words
        return bool(re.search(self.words, sentence, re.I)) and not is_recounted
