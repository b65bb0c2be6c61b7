"""What TeX's commands stand for in a formula."""

from conjcheck.formula.tree import GREEK

#: Relations that are not checked. They still part the sides of a chain.
UNCHECKED = {"mapsto": "↦", "longmapsto": "↦", "propto": "∝", "cong": "≅", "asymp": "≍"}
UNCHECKED |= {"lesssim": "≲", "gtrsim": "≳", "subset": "⊂", "subseteq": "⊆"}

#: Commands and characters that are an operator or a relation, by the sign that stands for them.
OPERATORS = {
    **dict.fromkeys(["le", "leq", "leqq", "leqslant", "≤"], "<="),
    **dict.fromkeys(["ge", "geq", "geqq", "geqslant", "≥"], ">="),
    **dict.fromkeys(["ne", "neq", "≠"], "!="),
    **dict.fromkeys(["cdot", "times", "ast", "centerdot", "star", "*", "·", "×"], "*"),
    **dict.fromkeys(["to", "rightarrow", "longrightarrow", "→"], "->"),
    **dict.fromkeys(["searrow", "downarrow"], "->+"),
    **dict.fromkeys(["nearrow", "uparrow"], "->-"),
    **dict.fromkeys(["implies", "Rightarrow", "Longrightarrow"], "=>"),
    **dict.fromkeys(["iff", "Leftrightarrow", "Longleftrightarrow"], "<=>"),
    **dict.fromkeys(["coloneqq", "coloneq", "triangleq", "doteq", "≔"], ":="),
    **dict.fromkeys(["mid", "divides"], "|"),
    **dict.fromkeys(["div", "slash", "/"], "/"),
    **dict.fromkeys(["colon", ":"], ":"),
    **dict.fromkeys(["sim", "∼"], "~"),
    "ll": "<<",
    "gg": ">>",
    **UNCHECKED,
    "simeq": "≈",
    "approx": "≈",
    "≈": "≈",
    "lt": "<",
    "gt": ">",
    "nmid": "∤",
    "equiv": "≡",
    "≡": "≡",
    "−": "-",
    "pm": "±",
    "mp": "∓",
    "in": "in",
    "∈": "in",
    "notin": "notin",
    "bmod": "mod",
    "mod": "mod",
    "prime": "'",
    "top": "⊤",
    "intercal": "⊤",
    "dagger": "†",
    **{x: x for x in "+-=<>,;.!'"},
}
NEGATED = {"=": "!=", "≡": "≢", "|": "∤", "in": "notin"}
RELATIONS: tuple[str, ...] = (
    "=",
    "!=",
    "<",
    "<=",
    ">",
    ">=",
    "≡",
    "≢",
    "|",
    "∤",
    "in",
    "notin",
    ":=",
    "≈",
)
RELATIONS += ("~", "<<", ">>", *UNCHECKED.values())

SET_WORDS = {"integer": "Z", "real": "R", "complex": "C", "rational": "Q"}
SET_WORDS |= {"integers": "Z", "reals": "R", "rationals": "Q"}
SIGN_WORDS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonzero": "!="}

LETTERS = {name: name for name in (*GREEK, "ell", "hbar", "Pi", "Upsilon")}
_WITH_VARIANTS = ("epsilon", "theta", "phi", "rho", "sigma", "kappa")
LETTERS |= {f"var{x}": x for x in _WITH_VARIANTS} | {f"{x}_var": f"{x}_var" for x in _WITH_VARIANTS}
LETTERS |= {f"var{x}": x for x in LETTERS if x[0].isupper()} | {f"up{x}": x for x in GREEK}
LETTERS |= {f"rm{x}": x for x in "dei"}  # the upright letters of some journals
LETTERS |= {"imath": "i", "infty": "oo", "∞": "oo"}

OPENING = {"(": "(", "[": "[", "lbrack": "[", "{": "{", "lbrace": "{", "lfloor": "⌊", "lceil": "⌈"}
OPENING |= {"lvert": "|", "langle": "⟨"}
CLOSING = {")": ")", "]": "]", "rbrack": "]", "}": "}", "rbrace": "}", "rfloor": "⌋", "rceil": "⌉"}
CLOSING |= {"rvert": "|", "rangle": "⟩"}

DOTS = {"dots", "ldots", "cdots", "dotsb", "dotsc", "dotsm", "dotso", "dotsi", "…", "⋯"}
GAPS = {"quad", "qquad", "hfill", "enspace"}
THIN_SPACES = {",", ";", ":", ">", " ", "\n", "thinspace", "medspace", "thickspace"}
#: These change nothing that is said.
IGNORED = {
    *("!", "/", "-", "displaystyle", "textstyle", "scriptstyle", "scriptscriptstyle", "limits"),
    *("nolimits", "nonumber", "notag", "allowbreak", "nobreak", "qedhere", "relax", "protect"),
    *("mathstrut", "strut", "displaybreak", "negthinspace", "middle", "small", "footnotesize"),
    *("mathop", "mathbin", "mathrel", "mathord", "ensuremath", "smash", "boxed", "lefteqn"),
    *("mathclap", "mathllap", "mathrlap", "xspace", "normalfont", "it", "hline", "qed"),
    *(f"{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")),
}
#: So do these, with their argument.
IGNORED_WITH_ARGUMENT = {
    "label",
    "vphantom",
    "hphantom",
    "phantom",
    "color",
    "vspace",
    "index",
}
TEXT = {
    "text",
    "mbox",
    "hbox",
    "textrm",
    "textup",
    "textit",
    "textnormal",
    "textsf",
    "emph",
    "intertext",
}
UPRIGHT = {"mathrm", "operatorname", "mathit", "mathsf", "operatornamewithlimits"}
FRACTIONS = {"frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"}
BINOMIALS = {"binom", "dbinom", "tbinom"}
#: A letter with one of these is another variable.
DECORATIONS = {"tilde", "widetilde", "hat", "widehat", "check", "mathcal", "mathscr", "mathfrak"}
DECORATIONS |= {"mathtt"}
#: So is a bold one, which may be no number at all.
BOLD = {"mathbf", "boldsymbol", "bm", "pmb"}
MATRICES = {
    "matrix": None,
    "array": None,
    "smallmatrix": None,
    "pmatrix": "()",
    "bmatrix": "[]",
    "vmatrix": "||",
}
LAYOUTS = {"aligned", "split", "gathered", "alignedat", "multlined", "equation", "align", "gather"}
LAYOUTS |= {"multline", "eqnarray", "alignat", "flalign", "displaymath", "dmath", "math"}

#: Functions that take their argument with or without brackets, by the table's names.
FUNCTIONS = {x: x for x in ("sin", "cos", "tan", "cot", "sec", "csc", "exp", "log", "arg", "sinc")}
FUNCTIONS |= {x: x for x in ("sinh", "cosh", "tanh", "coth", "sech", "csch", "erf", "erfc", "sgn")}
FUNCTIONS |= {"ln": "log", "tg": "tan", "ctg": "cot", "cosec": "csc", "sh": "sinh", "ch": "cosh"}
FUNCTIONS |= {"Re": "re", "Im": "im", "Log": "log", "Arg": "arg", "sign": "sign"}
FUNCTIONS |= {
    prefix + x: f"a{x}"
    for x in ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth")
    for prefix in ("arc", "ar", "a")
}
CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
BIG_OPERATORS = {"sum", "prod", "int", "lim"}
WORDS = {*FUNCTIONS, *BIG_OPERATORS, "det", "gcd", "max", "min", "partial", "forall"}
