"""A function's code as echo prints it."""

from __future__ import annotations

from collections.abc import Sequence

from scadlens.evaluate.scope import FunctionNode, literal_value
from scadlens.syntax import tree
from scadlens.values.printing import echo_text
from scadlens.values.target import Target
from scadlens.values.value import UNDEF

_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n", "\t": r"\t", "\r": r"\r"})


def function_source(node: FunctionNode, target: Target) -> str:
    return _Unparser(target).function(node)


class _Unparser:
    def __init__(self, target: Target) -> None:
        self._target = target

    def function(self, node: FunctionNode) -> str:
        parameters = [
            p.target.name if p.default is None else f"{p.target.name} = {self._text(p.default)}"
            for p in node.parameters
        ]
        return f"function({', '.join(parameters)}) {self._text(node.body)}"

    def _text(self, node: tree.Expression) -> str:
        text, arguments = self._text, self._arguments
        match node:
            case tree.Constant(value=str(string)):
                return f'"{string.translate(_ESCAPES)}"'
            case tree.Constant():
                return echo_text(UNDEF if node.value is None else node.value)
            case tree.Group():
                return text(node.inner)
            case tree.Unary(operator="+"):
                return text(node.operand)
            case tree.Unary():
                number = literal_value(node) if self._target is Target.SNAPSHOT else None
                if number is not None:
                    return echo_text(number)
                return node.operator + text(node.operand)
            case tree.Binary():
                return f"({text(node.left)} {node.operator} {text(node.right)})"
            case tree.Conditional():
                return f"({text(node.condition)} ? {text(node.then)} : {text(node.otherwise)})"
            case tree.Index():
                return f"{text(node.container)}[{text(node.position)}]"
            case tree.Member():
                return f"{text(node.container)}.{node.name}"
            case tree.Call():
                is_named = isinstance(tree.ungrouped(node.callee), tree.Name)
                callee = text(node.callee) if is_named else f"({text(node.callee)})"
                return f"{callee}({arguments(node.arguments)})"
            case tree.List():
                return f"[{', '.join([text(element) for element in node.elements])}]"
            case tree.Range():
                return f"[{' : '.join([text(p) for p in (node.first, node.step, node.last) if p])}]"
            case tree.FunctionLiteral():
                return self.function(node)
            case tree.Let():
                return f"let({arguments(node.bindings)}) {text(node.body)}"
            case tree.Effect():
                body = f" {text(node.body)}" if node.body else ""
                return f"{node.keyword}({arguments(node.arguments)}){body}"
            case tree.Generator():
                return self._generator(node)
        return node.text

    def _generator(self, node: tree.Generator) -> str:
        text, arguments = self._text, self._arguments
        match node:
            case tree.For() if self._target is not Target.SNAPSHOT:
                heads = "".join(f"for({arguments([binding])}) (" for binding in node.bindings)
                return heads + text(node.body) + ")" * len(node.bindings)
            case tree.For():
                return f"for({arguments(node.bindings)}) ({text(node.body)})"
            case tree.SteppedFor():
                head = (
                    f"{arguments(node.bindings)};{text(node.condition)};{arguments(node.updates)}"
                )
                return f"for({head}) {text(node.body)}"
            case tree.Filter():
                otherwise = f" else ({text(node.otherwise)})" if node.otherwise else ""
                return f"if({text(node.condition)}) ({text(node.then)}){otherwise}"
            case tree.Each():
                return f"each ({text(node.body)})"
            case tree.LetEach():
                return f"let({arguments(node.bindings)}) ({text(node.body)})"
        return node.text

    def _arguments(self, arguments: Sequence[tree.Argument]) -> str:
        return ", ".join([
            (f"{argument.label.name} = " if argument.label else "") + self._text(argument.value)
            for argument in arguments
        ])  # fmt: skip
