"""What a letter or a name stands for: a variable, an entry of a family, or a function."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from flint import fmpq

from conjcheck.formula.asymptotics.remainders import Remainder, SmallRemainder
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.inference import COUNTING
from conjcheck.formula.plain.advice import USUAL_MEANINGS, for_unknown_function
from conjcheck.formula.tree import (
    Divide,
    Listing,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    call,
)
from conjcheck.latex.atoms import Atom, Unreadable, solid, spelling, split_at
from conjcheck.latex.calculus import differentiated
from conjcheck.latex.marks import MARKED
from conjcheck.latex.setting import Q_FACTORIAL, RISING, Reader
from conjcheck.special.table import ROWS, row_for

#: By symbol and number of subscripts: the function, whose arguments are the subscripts and then
#: those in brackets.
_STANDARD = {("Gamma", 0): "gamma", ("zeta", 0): "zeta", ("J", 1): "besselj", ("Y", 1): "bessely"}
_STANDARD |= {("Li", 1): "polylog", ("Ai", 0): "airyai", ("Bi", 0): "airybi"}
STANDARD_LETTERS = ("Gamma", "zeta")
_OTHER_MEANINGS = {"psi": ("digamma", "polygamma"), "Psi": ("digamma",), "pi": ("primepi",)}
_ALWAYS_FUNCTIONS = ("f", "g")
#: Of the arguments of a function, as in p_n(x; a, b | q).
SEPARATORS = (",", ";", "|")
_MODULI = ("p", "q", "m", "n", "ell")


def is_function(reader: Reader, atom: Atom) -> bool:
    return bool(reader.setting.defined.get(atom.text, 0) != 0 or atom.text in STANDARD_LETTERS)


def _bracket(reader: Reader) -> Atom | None:
    found = reader.next
    if found is not None and found.kind == "group" and found.is_bare and len(found.parts[0]) == 1:
        found = found.parts[0][0]
    return found if found is not None and found.is_fence("()") and found.sub is None else None


def indices(reader: Reader, atoms: Sequence[Atom] | None) -> list[Node]:
    """The ij of a_{ij} is two indices."""
    inside = solid(atoms or ())
    if len(inside) == 2 and all(x.kind == "letter" and x.is_bare for x in inside):
        first, second = (x.text for x in inside)
        if len(first + second) == 2 and abs(ord(first) - ord(second)) > 3:
            reader.setting.doubts.add(f"the subscript {first}{second} is read as two indices")
        return [Name(first), Name(second)]
    return reader.arguments(inside, ",")


def labelled(atom: Atom) -> Atom:
    """A subscript that is a word, as in x_max or A_TS, is part of the name."""
    inside = solid(atom.sub or ())
    inside = solid(inside[0].parts[0]) if len(inside) == 1 and inside[0].kind == "group" else inside
    if len(inside) == 1 and inside[0].kind in ("word", "prose") and inside[0].is_bare:
        return replace(atom, text=f"{atom.text}_{inside[0].text}", sub=None)
    return atom


def named(reader: Reader, atom: Atom) -> tuple[Node, Atom]:
    """With the scripts that are left for its value."""
    atom = labelled(atom)
    name, setting, bracket = atom.text, reader.setting, _bracket(reader)
    if setting.defined.get(name) == 1:  # then the pn of A_{pn} is a product
        return _defined(reader, atom, reader.arguments(atom.sub or (), ","))
    lowered = indices(reader, atom.sub)
    if setting.defined.get(name, 0) != 0:
        return _defined(reader, atom, lowered)
    if name == "oo":
        return call("oo"), atom
    if (
        name in ("max", "min")
        and (listed := reader.next)
        and listed.is_fence("{}")
        and atom.is_bare
    ):
        return call(name.capitalize(), *reader.arguments(reader.take().parts[0])), listed
    if name == "delta" and len(lowered) == 2:
        return call("KroneckerDelta", *lowered), replace(atom, sub=None)
    is_small = name == "o" and name not in setting.variables
    # A subscript only names the parameters on which its constant may depend.
    if (is_small or name in ("O", "O_cal")) and bracket and not (atom.sup or atom.primes):
        kind = SmallRemainder if is_small else Remainder
        return kind(*reader.arguments(reader.take().parts[0])), bracket
    lists = split_at(solid(bracket.parts[0]), ";") if bracket else []
    if name == "F" and bracket and atom.is_bare and len(lists) == 3:
        setting.doubts.add("F(a, b; c; z) is read as the hypergeometric function")
        upper, lower = (Listing(*reader.arguments(x)) for x in lists[:2])
        reader.take()
        return call("hyper", upper, lower, reader.inner(lists[2])), bracket
    known = _STANDARD.get((name, len(lowered))) or (
        name if atom.kind == "word" and name in ROWS and not lowered else None
    )
    if (
        known
        and bracket
        and not (atom.kind == "letter" and name in setting.variables and not lowered)
    ):
        reader.take()
        arguments = [*lowered, *reader.arguments(bracket.parts[0])]
        known = "uppergamma" if known == "gamma" and len(arguments) == 2 else known
        if row_for(known, len(arguments)) is None or (
            atom.kind == "letter" and not lowered and len(arguments) > 1
        ):
            raise Unreadable(f"{name} with these arguments needs a define", atom.position, name)
        setting.doubts |= {f"{name} is read as a Bessel function"} if name in "JY" else set()
        return _applied(reader, atom, bracket, lambda *x: call(known, *x), arguments)
    if atom.kind == "word" or (bracket and not _multiplies(reader, atom, bracket)):
        raise _unknown(atom)
    name = name if name in setting.defined else setting.letter_of(name)
    if "_bf" in name or "_bb" in name:
        setting.doubts.add("a bold letter is read as a number")
    if any(mark in name for mark in MARKED):
        setting.doubts.add("a letter with a star or a sign is read as a variable of its own")
    if atom.primes:
        name, atom = name + "_p" * atom.primes, replace(atom, primes=0)
        setting.doubts.add("a primed letter is read as a variable of its own")
    if atom.sub is not None:
        return Entry(*lowered, label=name), replace(atom, sub=None)
    return Name(name), atom


def _unknown(atom: Atom) -> Unreadable:
    name = atom.text
    if name in _OTHER_MEANINGS:
        meant = " or ".join(ROWS[x][0].signature for x in _OTHER_MEANINGS[name])
        advice = f"did you mean {meant}? Say so with define"
    elif name in ROWS:
        advice = f"write \\operatorname{{{name}}} for {ROWS[name][0].signature}, or use define"
    else:
        advice = for_unknown_function(name)
    return Unreadable(f"unknown function {name}; {advice}", atom.position, name)


def _multiplies(reader: Reader, atom: Atom, bracket: Atom) -> bool:
    """Whether n(n+1) is a product. The letter must be a variable, and the brackets needed."""
    inside = solid(bracket.parts[0])
    if any(x.is_op(*SEPARATORS) for x in inside) or atom.primes or atom.text in _ALWAYS_FUNCTIONS:
        return False
    is_variable = atom.text in reader.setting.variables or atom.text in ("i", "pi", "e")
    is_raised = atom.sup is not None and not solid(atom.sup)[0].is_fence("()")
    if atom.sub is not None and atom.text in USUAL_MEANINGS and not is_variable:
        return False
    return (
        (_is_needed(reader, bracket) and (is_variable or is_raised))
        or (is_raised and is_variable)
        or atom.text == "i"
    )


def may_be_a_factor(bracket: Atom) -> bool:
    """Whether a bracket would have to be there if it were a factor, as that of n(n + 1) would."""
    inside = solid(bracket.parts[0]) if bracket.is_fence("()") else []
    if any(x.is_op(*SEPARATORS) for x in inside):
        return False
    is_compound = len(inside) > 1 or any(x.kind == "frac" for x in inside)
    has_a_sign = any(x.is_op("+", "-", "±", "∓") or x.kind == "word" for x in inside)
    return has_a_sign or (bool(bracket.sup) and is_compound)


def _is_needed(reader: Reader, bracket: Atom) -> bool:
    """As `may_be_a_factor`, for the next bracket, which a factorial may need too."""
    after = solid(reader.atoms[reader.index :])[1:2]
    return may_be_a_factor(bracket) or any(x.is_op("!") for x in after)


def _defined(reader: Reader, atom: Atom, arguments: list[Node]) -> tuple[Node, Atom]:
    wanted, raised = reader.setting.defined[atom.text], solid(atom.sup or ())
    place = len(arguments)
    bracket = _bracket(reader) if wanted is None or len(arguments) < wanted else None
    if bracket:
        arguments = [*arguments, *reader.arguments(reader.take().parts[0])]
    elif (after := _bracket(reader)) and atom.sub and not (atom.sup or _is_needed(reader, after)):
        raise Unreadable(f"{atom.text} has no argument in its definition", atom.position, atom.text)
    if wanted is not None and wanted > len(arguments) and [x.text for x in raised] == ["()"]:
        arguments[place:place] = reader.arguments(raised[0].parts[0])
        atom = replace(atom, sup=None)
    elif wanted is not None and wanted > len(arguments) and raised and atom.sub and bracket:
        arguments[place:place] = reader.arguments(raised)
        atom = replace(atom, sup=None)
    if wanted not in (None, len(arguments)):
        raise Unreadable(
            f"{atom.text} has other arguments than in its definition", atom.position, atom.text
        )
    return _applied(reader, atom, bracket, lambda *x: Reference(*x, label=atom.text), arguments)


def _applied(
    reader: Reader,
    atom: Atom,
    bracket: Atom | None,
    make: Callable[..., Node],
    arguments: list[Node],
) -> tuple[Node, Atom]:
    """With what its primes, or an exponent such as 2 or (n), do to a function."""
    raised = solid(atom.sup or ())
    if atom.primes or (len(raised) == 1 and raised[0].is_fence("()") and bracket):
        if bracket is None or len(reader.arguments(bracket.parts[0])) != 1:
            raise Unreadable("it is unclear which variable this derivative is in", atom.position)
        order = Numeral(fmpq(atom.primes)) if atom.primes else reader.inner(raised[0].parts[0])
        if atom.sub and not atom.primes:
            reader.setting.doubts.add("a raised bracket is read as the order of a derivative")
            if not all(map(COUNTING.fullmatch, order.free)):
                raise Unreadable("this may be a parameter, and no derivative", raised[0].position)
        node = differentiated(
            lambda x: make(*arguments[:-1], x), arguments[-1], order, reader.setting.letters
        )
        atom = replace(atom, sup=atom.sup if atom.primes else None)
    else:
        node = make(*arguments)
    if bracket is None:
        return node, replace(atom, sub=None)
    if atom.sup is not None:
        if any(x.kind != "number" for x in raised):
            raise Unreadable("this exponent may mean an inverse or an iterate", atom.position)
        node = Power(node, reader.inner(raised))
    return node, bracket


def binomial(reader: Reader, atom: Atom, parts: list[Node]) -> tuple[Node, Atom]:
    """A paper may define such a symbol with a script, as it would a letter."""
    name, scripts = binomial_name(atom), [reader.inner(x) for x in (atom.sub,) if x]
    if name in reader.setting.defined:
        raised = (
            [reader.inner(atom.sup)]
            if atom.sup and reader.setting.defined[name] == 3 + len(scripts)
            else []
        )
        if reader.setting.defined[name] == len([*parts, *scripts, *raised]):
            return Reference(*parts, *scripts, *raised, label=name), replace(
                atom, sub=None, sup=None if raised else atom.sup
            )
    if name == "choose":
        return call("binomial", *parts), atom
    if atom.text != "brace" and scripts and scripts[0].free == ("q",):
        return call("qbinomial", *parts, *scripts), replace(atom, sub=None)
    raise Unreadable(
        "this symbol has several meanings: write \\binom{n}{k}_q or \\operatorname{stirling}(n, k)",
        atom.position,
        name,
    )


def binomial_name(atom: Atom) -> str:
    return atom.text + "_sub" * (atom.sub is not None)


def pochhammer(reader: Reader, atom: Atom) -> Node:
    """(a)_n, (a; q)_n and (a, b; q)_∞; and the component (v)_{1,2} of a defined symbol."""
    assert atom.sub is not None
    halves, ends = split_at(solid(atom.parts[0]), ";"), reader.arguments(atom.sub, ",")
    bases = reader.arguments(halves[0], ",")
    if (
        len(halves) == len(bases) == 1
        and isinstance(bases[0], Reference)
        and reader.setting.defined[bases[0].name] is None
    ):
        return bases[0].rebuilt([*bases[0].parts, *ends])
    if len(ends) == 1 and len(halves) == 2 and bases:
        factors = [call("qpochhammer", a, reader.inner(halves[1]), ends[0]) for a in bases]
        return factors[0] if len(factors) == 1 else Multiply(*factors)
    if len(ends) != 1 or len(halves) != 1 or len(bases) != 1:
        raise Unreadable("this subscript cannot be read", atom.position)
    if reader.setting.has_q_factorials and "q" in reader.setting.letters:
        reader.setting.notes.add(Q_FACTORIAL)
        return call("qpochhammer", bases[0], Name("q"), ends[0])
    if "q" in reader.setting.letters and ("q" in bases[0].free or ends[0].calls("oo")):
        raise Unreadable("(a)_n beside q is ambiguous: write (a; q)_n", atom.position, "(a)_n")
    reader.setting.doubts.add(RISING)
    return call("rf", bases[0], ends[0])


def hypergeometric(reader: Reader, prefix: Atom) -> tuple[Node, Atom]:
    """From the empty group that bears the 2 of 2F1."""
    letter = reader.take()
    bracket = reader.take() if reader.next is not None else letter
    counts = [spelling(each.sub or ()) for each in (prefix, letter)]
    if (
        letter.text not in ("F", "phi", "W")
        or any(each.sup or each.primes for each in (prefix, letter))
        or not bracket.is_fence("()", "[]")
        or not all(map(str.isdecimal, counts))
    ):
        raise Unreadable("a script stands before its symbol", prefix.position)
    inside, rows = solid(bracket.parts[0]), []
    if inside and inside[0].kind == "group" and len(inside[0].parts[0]) == 1:
        inside[0] = inside[0].parts[0][0]
    if inside and inside[0].kind == "matrix":
        width, cells = int(inside[0].text), inside.pop(0).parts
        rows = [
            [x for cell in cells[k : k + width] for x in (*cell, Atom("op", ",", 0))]
            for k in range(0, len(cells), width)
        ]
    elif inside and inside[0].kind == "binom":
        rows = [list(part) for part in inside.pop(0).parts]
    pieces = [x for each in (*rows, inside) for x in split_at(solid(each), ",", ";", "|")]
    values = [reader.inner(x) for x in pieces if x and [y.text for y in x] != ["-"]]
    r, s = map(int, counts)
    if letter.text == "W" and len(values) == r == s + 1:
        return _very_well_poised(*values), bracket
    if len(values) != r + s + 1 + (letter.text == "phi") or letter.text == "W":
        raise Unreadable(
            f"this function takes {r} upper and {s} lower parameters", bracket.position
        )
    parts = Listing(*values[:r]), Listing(*values[r : r + s]), *values[r + s :]
    return call("hyper" if letter.text == "F" else "qhyper", *parts), bracket


def _very_well_poised(a: Node, *others: Node) -> Node:
    *upper, q, z = others
    roots = [call("sqrt", a), Negate(call("sqrt", a))]
    above = Listing(a, *(Multiply(q, root) for root in roots), *upper)
    below = Listing(*roots, *(Divide(Multiply(a, q), b) for b in upper))
    return call("qhyper", above, below, q, z)


def fraction_in_brackets(reader: Reader, bracket: Atom, fraction: Atom) -> Node:
    """Which is Legendre's or Jacobi's symbol, where the brackets serve nothing else."""
    top, bottom = map(reader.inner, fraction.parts)
    is_odd = isinstance(bottom, Numeral) and bottom.label.q == 1 and bottom.label.p % 2
    is_modulus = isinstance(bottom, Name) and bottom.label in _MODULI
    has_no_function = not any(x.kind in ("word", "frac", "root") for x in fraction.parts[0])
    if (
        has_no_function
        and reader.setting.has_jacobi_symbols
        and (is_odd or isinstance(bottom, Name | Multiply))
    ):
        reader.setting.notes.add("a fraction in brackets is read as the Jacobi symbol")
        return call("jacobi_symbol", top, bottom)
    is_alone = len(solid(reader.atoms)) == 1
    if has_no_function and bracket.is_bare and (is_modulus or (is_odd and is_alone)):
        raise Unreadable(
            "this may be a Legendre symbol: write \\operatorname{jacobi\\_symbol}(a, n), or no "
            "brackets",
            bracket.position,
            "(a/p)",
        )
    return Divide(top, bottom)


def factorial_power(reader: Reader, base: Node, bar: Atom) -> Node:
    """An exponent with a line under it makes a falling factorial, and over it a rising one."""
    count = reader.inner(bar.parts[0])
    if bar.text != "underline" and not all(map(COUNTING.fullmatch, count.free)):
        reader.setting.doubts.add("a bar is read as the complex conjugate")
        return Power(base, call("conjugate", count))
    return call("ff" if bar.text == "underline" else "rf", base, count)
