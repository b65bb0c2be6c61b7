"""Small faults that can be planted in a module's source, one at a time."""

from __future__ import annotations

import ast
import copy
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from typing import Any

_OPPOSITE = {ast.Add: ast.Sub, ast.Sub: ast.Add}
#: Exchanging their first two arguments changes nothing, or only which side is called left.
_SYMMETRIC = {"equal", "min", "max", "product", "zip"}
_NOT_FORMULAS = {"range", "enumerate", "isinstance", "map", "starmap", "combinations"}
_NOT_FORMULAS |= {"combinations_with_replacement"}


@dataclass(frozen=True)
class Fault:
    module: str
    #: The top-level function or class that holds it, or "" outside any.
    owner: str
    #: The position of the node in `_expressions`, and of the change in `_changes`.
    node: int
    change: int
    kind: str
    line: int
    before: str
    after: str

    @property
    def key(self) -> str:
        """Free of line numbers, so that it outlasts edits elsewhere."""
        return f"{self.module.rpartition('.')[2]}.{self.owner}: {self.before} -> {self.after}"


def faults_in(module: str, path: Path) -> list[Fault]:
    tree = ast.parse(path.read_bytes())
    return [
        Fault(module, owner, k, j, kind, node.lineno, ast.unparse(node), ast.unparse(changed))
        for k, (owner, node, role) in enumerate(_expressions(tree))
        for j, (kind, changed) in enumerate(_changes(node, role))
        if ast.unparse(changed) != ast.unparse(node)
    ]


class Planter(MetaPathFinder):
    """On `sys.meta_path`, it makes the module be imported with the fault in it."""

    def __init__(self, fault: Fault) -> None:
        self._fault = fault

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        fault = self._fault

        class Loader(SourceFileLoader):
            def get_code(self, name: str) -> Any:
                return compile(_planted(fault, Path(self.path)), self.path, "exec")

        spec = PathFinder.find_spec(name, path) if name == fault.module else None
        if spec is not None and spec.origin is not None:
            spec.loader = Loader(name, spec.origin)
        return spec


def _planted(fault: Fault, path: Path) -> ast.Module:
    tree = ast.parse(path.read_bytes())
    _, target, role = list(_expressions(tree))[fault.node]
    _, changed = list(_changes(target, role))[fault.change]

    class Replace(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            return ast.copy_location(changed, node) if node is target else self.generic_visit(node)

    Replace().visit(tree)
    return ast.fix_missing_locations(tree)


def _expressions(tree: ast.Module) -> Iterator[tuple[str, ast.expr, str]]:
    """Each expression that is evaluated as mathematics, with its owner and its role."""

    def walk(node: ast.AST, role: str) -> Iterator[tuple[ast.expr, str]]:
        if isinstance(node, ast.Raise | ast.arguments | ast.JoinedStr):
            return
        if isinstance(node, ast.expr):
            yield node, role
        for name, value in ast.iter_fields(node):
            if name not in ("decorator_list", "returns", "annotation"):
                for child in value if isinstance(value, list) else [value]:
                    if isinstance(child, ast.AST):
                        yield from walk(child, _role(node, name, role))

    for statement in tree.body:
        for node, role in walk(statement, ""):
            yield getattr(statement, "name", ""), node, role


def _role(parent: ast.AST, field: str, parent_role: str) -> str:
    if isinstance(parent, ast.keyword) and parent.arg in ("width", "highest"):
        return "bound"
    if isinstance(parent, ast.Lambda) and parent_role == "bound":
        return "bound"
    if isinstance(parent, ast.Call) and field == "args":
        return getattr(parent.func, "id", "")
    return ""


def _changes(node: ast.expr, role: str) -> Iterator[tuple[str, ast.expr]]:
    def plus(value: ast.expr, amount: int) -> ast.expr:
        return ast.BinOp(value, ast.Add() if amount > 0 else ast.Sub(), ast.Constant(abs(amount)))

    if role == "bound" and not isinstance(node, ast.Lambda):
        yield "degree bound", plus(node, -2)
    match node:
        case ast.BinOp(left, ast.Add() | ast.Sub() as op, right):
            yield "sign", ast.BinOp(left, _OPPOSITE[type(op)](), right)
        case ast.UnaryOp(ast.USub(), operand):
            yield "sign", operand
        case ast.BinOp(left, ast.Pow(), right):
            yield "exponent", ast.BinOp(left, ast.Pow(), plus(right, 1))
        case ast.BinOp(left, ast.Mult(), right) if role in ("br", "cu", "bracket", "brace"):
            yield "exponent", ast.BinOp(left, ast.Div(), right)
        case ast.BinOp(ast.Call() as left, ast.Mult(), ast.Call() as right):
            yield "sign", ast.BinOp(ast.UnaryOp(ast.USub(), left), ast.Mult(), right)
        case ast.Compare(left, [ast.Eq()], [ast.Constant(int()) as right]):
            yield "constant", ast.Compare(left, [ast.Eq()], [plus(right, 1)])
        case ast.BinOp(left, ast.Div() | ast.MatMult() as op, right):
            yield "swapped arguments", ast.BinOp(right, op, left)
        case ast.Call(func, [first, second, *rest]):
            name = getattr(func, "id", "")
            starred = isinstance(first, ast.Starred) or isinstance(second, ast.Starred)
            if name not in _SYMMETRIC | _NOT_FORMULAS and not starred:
                swapped = copy.copy(node)
                swapped.args = [second, first, *rest]
                yield "swapped arguments", swapped
