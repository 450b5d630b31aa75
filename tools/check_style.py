"""Check the habits of CONTRIBUTING.md for which ruff has no rule.

python tools/check_style.py [FILE_OR_FOLDER ...]
"""

import ast
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

_SOURCE_FOLDERS = ["transdist", "gui"]
_OTHER_FOLDERS = ["tests", "benchmarks", "tools"]
_MAX_POSITIONAL_ARGUMENTS = 6
# numba takes a kernel's arguments by position, and structures would cost it time.
_KERNEL_DECORATORS = {"kernel", "float_kernel", "helper", "intrinsic"}


def _walk(node: ast.AST, *, in_kernel: bool = False) -> Iterator[tuple[ast.AST, bool]]:
    """Yield this node and all below it, each with whether it is part of a kernel."""
    in_kernel = in_kernel or _is_kernel(node)
    yield node, in_kernel
    for child in ast.iter_child_nodes(node):
        yield from _walk(child, in_kernel=in_kernel)


def _is_kernel(node: ast.AST) -> bool:
    if not isinstance(node, ast.FunctionDef):
        return False
    decorators = {ast.unparse(decorator).partition("(")[0] for decorator in node.decorator_list}
    return not decorators.isdisjoint(_KERNEL_DECORATORS)


def _faults_of(node: ast.AST, *, in_kernel: bool) -> Iterator[str]:
    """Yield what is wrong with one statement or expression."""
    name = _name_defined_by(node)
    if "own" in name.lower().split("_") and not name.startswith("test_"):
        yield f"'{name}' does not say what it holds"
    if isinstance(node, ast.Assign) and _assigns_several_things(node):
        yield "assign one thing in each statement"
    if isinstance(node, ast.Assert) and _makes_several_claims(node.test):
        yield "make one claim in each assertion"
    if isinstance(node, ast.FunctionDef) and _has_too_many_positions(node):
        yield f"{node.name} takes too many positional arguments; group or name them"
    if isinstance(node, ast.Subscript) and not in_kernel and _is_indexed_by_truth(node):
        yield "choose with `if`, and not by a truth value as an index"
    if _is_kernel(node) and _may_build_a_list(node):
        yield "a kernel cannot allocate, so use neither a list nor a starred item"


def _may_build_a_list(kernel: ast.FunctionDef) -> bool:
    """Say whether a kernel has a list. Under Python 3.14, numba makes one even for `(*a, b)`."""
    if any("intrinsic" in ast.unparse(decorator) for decorator in kernel.decorator_list):
        return False  # it is plain Python, which only writes the code
    return any(isinstance(node, ast.Starred | ast.List | ast.ListComp) for node in ast.walk(kernel))


def _name_defined_by(node: ast.AST) -> str:
    match node:
        case ast.Name(id=name, ctx=ast.Store()) | ast.Attribute(attr=name, ctx=ast.Store()):
            return name
        case ast.arg(arg=name) | ast.FunctionDef(name=name):
            return name
    return ""


def _assigns_several_things(assignment: ast.Assign) -> bool:
    """Say whether this is like `a, b = 1, 2`. Unpacking a result and swapping are fine."""
    target = assignment.targets[0]
    if not (isinstance(target, ast.Tuple) and isinstance(assignment.value, ast.Tuple)):
        return False
    targets = sorted(map(ast.unparse, target.elts))
    values = sorted(map(ast.unparse, assignment.value.elts))
    return targets != values


def _makes_several_claims(claim: ast.expr) -> bool:
    """Say whether this is like `(a, b) == (1, 2)`. ruff finds those that are joined by `and`."""
    return isinstance(claim, ast.Compare) and isinstance(claim.left, ast.Tuple)


def _has_too_many_positions(function: ast.FunctionDef) -> bool:
    if _is_kernel(function) or function.name.startswith("test_"):
        return False
    arguments = function.args.posonlyargs + function.args.args
    positions = [argument for argument in arguments if argument.arg not in ("self", "cls")]
    return len(positions) > _MAX_POSITIONAL_ARGUMENTS


def _is_indexed_by_truth(subscript: ast.Subscript) -> bool:
    """Say whether this is like `"+-"[a > b]`, `pair[not a]` or `pair[a in b]`.

    `values[a > b]` passes, since only types could tell it from a mask of numpy's.
    """
    match subscript.slice:
        case ast.UnaryOp(op=ast.Not()):
            return True
        case ast.Compare(ops=[ast.In() | ast.NotIn() | ast.Is() | ast.IsNot()]):
            return True  # these never give an array
        case ast.Compare():
            return isinstance(subscript.value, ast.Constant | ast.Tuple | ast.List)
    return False


def _python_files(paths: list[str]) -> list[Path]:
    files = []
    for path in map(Path, paths):
        if path.is_dir():
            files += sorted(path.rglob("*.py"))
        else:
            files.append(path)
    return files


def main(paths: list[str]) -> int:
    """Print each fault with its place, and return the exit code."""
    faults = []
    places_of_class = defaultdict(list)
    for path in _python_files(paths or _SOURCE_FOLDERS + _OTHER_FOLDERS):
        for node, in_kernel in _walk(ast.parse(path.read_bytes())):
            for fault in _faults_of(node, in_kernel=in_kernel):
                faults.append(f"{path}:{node.lineno}: {fault}")
            if isinstance(node, ast.ClassDef) and path.parts[0] in _SOURCE_FOLDERS:
                places_of_class[node.name].append(f"{path}:{node.lineno}")
    for name, places in places_of_class.items():
        faults += [f"{place}: {places[0]} has a class {name} too" for place in places[1:]]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
