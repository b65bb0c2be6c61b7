"""What each command and environment of a source means at present."""

from __future__ import annotations

from conjcheck.latex.tex.parameters import Macro

#: A macro that needs one of these, or an internal of LaTeX's, cannot be followed here.
_BEYOND_US = {
    *("futurelet", "catcode", "mathcode", "uppercase", "lowercase", "setbox", "advance", "loop"),
    *("afterassignment", "aftergroup", "bgroup", "egroup", "halign", "ialign", "ooalign"),
    *("mathpalette", "scantokens", "ExplSyntaxOn", "directlua"),
}


class Meanings:
    def __init__(self) -> None:
        #: An environment x is the two commands x and endx, as in LaTeX.
        self.commands: dict[str, Macro] = {}
        #: For each open group: what its definitions replaced.
        self._groups: list[dict[str, Macro | None]] = []
        self._followed: dict[Macro, bool] = {}

    def define(self, name: str, macro: Macro | None, *, is_global: bool = False) -> None:
        if is_global:
            for group in self._groups:
                group.pop(name, None)
        elif self._groups:
            self._groups[-1].setdefault(name, self.commands.get(name))
        self._set(name, macro)

    def _set(self, name: str, macro: Macro | None) -> None:
        self._followed.clear()
        if macro is None:
            self.commands.pop(name, None)
        else:
            self.commands[name] = macro

    def begin_group(self) -> None:
        self._groups.append({})

    def end_group(self) -> None:
        for name, macro in self._groups.pop().items() if self._groups else ():
            self._set(name, macro)

    def can_follow(self, macro: Macro) -> bool:
        """If not, its name keeps the usual meaning, or has none: it is never half expanded."""
        if macro not in self._followed:
            self._followed[macro] = not any(map(self._is_beyond_us, self._needed_by(macro)))
        return self._followed[macro]

    def _needed_by(self, macro: Macro) -> set[str]:
        found, pending = set[str](), [macro]
        for each in (x for x in pending if not x.is_ours):
            names = {x.text for x in each.body if x.kind == "macro" and not x.is_builtin} - found
            found |= names
            pending += (self.commands[x] for x in names if x in self.commands)
        return found

    def _is_beyond_us(self, name: str) -> bool:
        is_internal = "@" in name and name != "@" and name not in self.commands
        return is_internal or name in _BEYOND_US
