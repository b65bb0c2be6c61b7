"""A user's functions, compiled again so that they show a watcher what they compute.

Python has no hook for the moment that two ints become a float, or that NumPy overflows. So the
source is compiled with calls around each expression that can bring in such a number.
"""

from __future__ import annotations

import ast
import linecache
import warnings
from collections.abc import Iterator, Set
from functools import lru_cache
from types import CodeType
from typing import Any

#: Stands for the watcher in the code, since only constants can be compiled in.
_PLACEHOLDER = "\0the watcher"
#: They give nothing foreign unless they are given it.
_EXACT_BUILTINS = {
    *("abs", "all", "any", "bool", "dict", "divmod", "enumerate", "frozenset", "int", "len"),
    *("list", "max", "min", "range", "reversed", "set", "sorted", "str", "sum", "tuple", "zip"),
}
_ASK_FOR_TYPE = {"isinstance", "type", "hasattr", "getattr", "id", "dir", "vars"}
_ROUND = {"int", "round", "floor", "ceil", "trunc", "rint"}
_MAKE_EXACT = {"Fraction", "Rational", "Decimal", "from_float", "nsimplify"}
_TAKE_PARTS = {"real", "imag", "isreal", "iscomplex", "angle", "real_if_close"}
_CATCH_POLES = {"ZeroDivisionError", "ArithmeticError", "Exception", "BaseException"}


def instrumented(
    code: CodeType, foreign_names: Set[str], watcher: object, *, closely: bool
) -> CodeType | None:
    """None if its source is gone, or has changed since it was compiled."""
    source = "".join(linecache.getlines(code.co_filename))
    table = _compiled(source, code.co_filename, frozenset(foreign_names), watcher, closely)
    return table.get(_identity(code))


@lru_cache(64)
def _compiled(
    source: str, file: str, foreign_names: Set[str], watcher: object, closely: bool
) -> dict[Any, CodeType]:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source)
            plain = compile(tree, file, "exec", dont_inherit=True)
            tree = ast.fix_missing_locations(_Wrapper(tree, foreign_names, closely).visit(tree))
            watched = _with_watcher(compile(tree, file, "exec", dont_inherit=True), watcher)
        pairs = zip(nested_code(plain), nested_code(watched), strict=True)
        return {_identity(before): after for before, after in pairs}
    except (SyntaxError, ValueError, RecursionError):
        return {}


def nested_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


def _identity(code: CodeType) -> tuple[Any, ...]:
    constants = [repr(x) for x in code.co_consts if not isinstance(x, CodeType)]
    places = frozenset(code.co_positions())
    return code.co_name, code.co_firstlineno, code.co_names, code.co_freevars, places, *constants


def _with_watcher(code: CodeType, watcher: object) -> CodeType:
    def constant(x: object) -> object:
        if isinstance(x, CodeType):
            return _with_watcher(x, watcher)
        return watcher if isinstance(x, str) and x == _PLACEHOLDER else x

    return code.replace(co_consts=tuple(map(constant, code.co_consts)))


def _shown(method: str, node: Any, *more: object) -> ast.Call:
    hook = ast.Attribute(ast.Constant(_PLACEHOLDER), method, ast.Load())
    extra: Any = more
    return ast.copy_location(ast.Call(hook, [node, *map(ast.Constant, extra)], []), node)


class _Wrapper(ast.NodeTransformer):
    """Looking `closely` is slower: it shows every operation, comparison and rounding."""

    def __init__(self, tree: ast.AST, foreign_names: Set[str], closely: bool) -> None:
        nodes = list(ast.walk(tree))
        self._closely = closely
        self._imported = {
            x.asname or x.name.partition(".")[0] for x in nodes if isinstance(x, ast.alias)
        }
        homes = (
            x.module if isinstance(x, ast.ImportFrom) else getattr(x, "name", "") for x in nodes
        )
        self._has_sympy = any(str(home).partition(".")[0] == "sympy" for home in homes)
        self._exact = _EXACT_BUILTINS - self._imported
        self._exact |= {x.name for x in nodes if isinstance(x, ast.FunctionDef)}
        local = (x for f in nodes if isinstance(f, ast.FunctionDef) for x in ast.walk(f))
        self._foreign = {
            *foreign_names,
            *(x.asname or x.name for x in local if isinstance(x, ast.alias)),
        }

    def visit_Constant(self, node: ast.Constant) -> Any:
        return _shown("seen", node) if isinstance(node.value, float | complex) else node

    def visit_Name(self, node: ast.Name) -> Any:
        is_shown = isinstance(node.ctx, ast.Load) and (self._closely or node.id in self._foreign)
        return self._seen(node) if is_shown and node.id not in ("super", "__class__") else node

    def _seen(self, node: ast.expr) -> ast.Call:
        return _shown("measured" if self._closely else "seen", node)

    def visit_Attribute(self, node: ast.Attribute) -> Any:
        of_module = isinstance(node.value, ast.Name) and node.value.id in self._imported
        self.generic_visit(node)
        if not isinstance(node.ctx, ast.Load):
            return node
        if node.attr in _TAKE_PARTS:
            node.value = _shown("parted", node.value)
        elif node.attr in ("is_integer", "round") and self._closely:
            node.value = _shown("rounded", node.value)
        return self._seen(node) if of_module else node

    def visit_BinOp(self, node: ast.BinOp) -> Any:
        self.generic_visit(node)
        if self._closely and isinstance(node.op, ast.Mod | ast.FloorDiv):
            node.left = _shown("rounded", node.left)
        return self._seen(node) if self._closely or isinstance(node.op, ast.Div | ast.Pow) else node

    def visit_AugAssign(self, node: ast.AugAssign) -> Any:
        self.generic_visit(node)
        if not (self._closely or isinstance(node.op, ast.Div | ast.Pow)):
            return node
        target: Any = node.target
        while not isinstance(target, ast.Name) and hasattr(target, "value"):
            target = target.value
        if not isinstance(target, ast.Name):
            return node
        again = ast.copy_location(ast.Name(target.id, ast.Load()), node)
        return [node, ast.copy_location(ast.Expr(_shown("seen_within", again)), node)]

    def visit_Call(self, node: ast.Call) -> Any:
        is_name = isinstance(node.func, ast.Name)
        name = getattr(node.func, "id" if is_name else "attr", "")
        self.generic_visit(node)
        if node.args and not isinstance(node.args[0], ast.Starred):
            for hook, names in (("typed", _ASK_FOR_TYPE), ("parted", _TAKE_PARTS)):
                node.args[0] = _shown(hook, node.args[0]) if name in names else node.args[0]
            if name == "Fraction":  # before Python 3.14, it takes only its own kind of number
                node.args = [
                    x if isinstance(x, ast.Starred | ast.Constant) else _shown("as_fraction", x)
                    for x in node.args
                ]
            for hook, names in (
                (("rounded", _ROUND), ("made_exact", _MAKE_EXACT)) if self._closely else ()
            ):
                node.args[0] = _shown(hook, node.args[0]) if name in names else node.args[0]
        return node if is_name and name in self._exact and not self._closely else self._seen(node)

    def visit_Compare(self, node: ast.Compare) -> Any:
        self.generic_visit(node)
        if self._has_sympy and isinstance(node.ops[0], ast.Eq | ast.NotEq):
            node.left = _shown("equated", node.left, id(node), True)
            node.comparators = [_shown("equated", x, id(node), False) for x in node.comparators]
        if self._closely and not isinstance(node.ops[0], ast.Is | ast.IsNot):
            node.left = _shown("compared", node.left, id(node), True)
            node.comparators = [_shown("compared", x, id(node), False) for x in node.comparators]
        return node

    def visit_Try(self, node: ast.Try) -> Any:
        caught = [x.type for x in node.handlers]
        names = {getattr(x, "id", "") for each in caught if each for x in ast.walk(each)}
        self.generic_visit(node)
        if None in caught or names & _CATCH_POLES:
            hook = _shown("guarded", ast.copy_location(ast.Constant(None), node))
            node.body.insert(0, ast.copy_location(ast.Expr(hook), node))
        return node

    def visit_With(self, node: ast.With) -> Any:
        self.generic_visit(node)
        hook = _shown("guarded", ast.copy_location(ast.Constant(None), node))  # it may suppress one
        node.body.insert(0, ast.copy_location(ast.Expr(hook), node))
        return node

    def visit_Match(self, node: ast.Match) -> Any:
        node.subject = _shown("typed", self.visit(node.subject))
        for case in node.cases:  # a pattern is no expression
            case.body = self.generic_visit(ast.Module(case.body, [])).body  # type: ignore[attr-defined]
        return node
