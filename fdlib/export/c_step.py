"""The C for one sample of any structure, written node by node (sections 5.2 and 8.1).

Suffixes keep the names of nodes clear of C's own words and of each other.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ..errors import Blame
from ..fixed import Node, Realization
from ..fixed.network.graph import INPUT, Graph
from .frame import literal, table
from .ranges import Span, partial_sums, proved

LONG = 8  # from this length a delay line is a ring, and a run of taps is a table and a loop

# A coefficient, its source and delay, and the statement that adds it, with {c} and {v} to fill.
Product = tuple[Any, str, int, str]


class Step:
    """The delay lines, and the loops along them. `kinds` has the C type of each signal."""

    def __init__(self, graph: Graph, kinds: dict[str, str], x: str = "x") -> None:
        self.graph, self.kinds, self._x, self._delays = graph, kinds, x, graph.delays()
        self.tables: list[str] = []

    def members(self) -> Iterator[str]:
        for name, depth in self._delays.items():
            if depth < LONG:
                yield f"{self.kinds[name]} {name}_past[{depth}]; /* newest first */"
            else:
                note = "a ring held twice over, so that reading never wraps"
                yield f"size_t {name}_at;"
                yield f"{self.kinds[name]} {name}_past[{2 * depth}]; /* {note} */"

    def body(self) -> Iterator[str]:
        """The statements of the step function. The `tables` that they read are made on the way."""
        yield f"const {self.kinds[INPUT]} x_now = {self._x};\n"
        for name in self.graph.nodes:
            yield re.sub(r" \* 1\b", "", "\n".join(self._node(name))) + "\n"
        for name, depth in self._delays.items():
            past, at = f"s->{name}_past", f"s->{name}_at"
            if depth < LONG:
                yield from (f"{past}[{d}] = {past}[{d - 1}];" for d in range(depth - 1, 0, -1))
                yield f"{past}[0] = {name}_now;"
            else:
                yield f"{at} = {at} ? {at} - 1 : {depth - 1};"
                yield f"{past}[{at}] = {past}[{at} + {depth}] = {name}_now;"
        read = {b.source for branches in self.graph.nodes.values() for b in branches if b.weight}
        read.add(self.graph.output)
        yield from (f"(void){n}_now;" for n in self.kinds if n not in read)
        yield from [] if self._delays else ["(void)s;"]
        yield f"return {self.graph.output}_now;"

    def _node(self, name: str) -> Iterator[str]:
        raise NotImplementedError

    def _value(self, source: str, delay: int, *more: str) -> str:
        if delay == 0:
            return f"{source}_now"
        ring = [f"s->{source}_at"] * (self._delays[source] >= LONG)
        index = " + ".join([*ring, *more, str(delay - 1)]).removesuffix(" + 0")
        return f"s->{source}_past[{index}]"

    def _added(self, products: Sequence[Product], kind: Callable[[Any], str]) -> Iterator[str]:
        """The products in order, with a loop for each run that walks down one delay line."""
        runs: list[list[Product]] = []
        for product in (product for product in products if product[0]):
            _, source, delay, statement = runs[-1][-1] if runs else product
            if (source, statement) != product[1::2] or not 0 < delay < product[2]:
                runs.append([])
            runs[-1].append(product)
        for run in runs:
            _, source, first, statement = run[0]
            span = run[-1][2] - first + 1
            if len(run) < LONG or span > 4 * len(run):
                for word, _, delay, _ in run:
                    yield statement.format(c=literal(word), v=self._value(source, delay))
                continue
            words = dict.fromkeys(range(first, first + span), 0) | {p[2]: p[0] for p in run}
            name, row = f"$_taps{len(self.tables) + 1}", list(words.values())
            self.tables.append(table(kind(max(map(abs, row))), name, [row]))
            yield f"for (size_t k = 0; k < {span}; k++)"
            yield "    " + statement.format(c=f"{name}[k]", v=self._value(source, first, "k"))


class Floating(Step):
    """In single precision, with one rounding to a statement."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph, dict.fromkeys([INPUT, *graph.nodes], "float"))

    def _node(self, name: str) -> Iterator[str]:
        wires = {1.0: "+= {v};", -1.0: "-= {v};"}
        products = [
            (w, source, delay, f"{name}_now " + wires.get(w, "+= $_times({c}, {v});"))
            for w, source, delay, _ in self.graph.nodes[name]
        ]
        lines = list(self._added(products, lambda _: "float"))
        if lines and lines[0].startswith(f"{name}_now +="):
            return iter([f"float {lines[0].replace('+=', '=')}", *lines[1:]])
        return iter([f"float {name}_now = 0;", *lines])


class Fixed(Step):
    """In integers of 32 bits wherever those are enough, and otherwise of 64."""

    def __init__(self, model: Realization) -> None:
        widths, bits = model.model.widths, model.bits
        x = "x" if bits in (8, 16, 32) else f"({_type(bits)})$_saturate32(x, {bits})"
        super().__init__(model.model.wiring, {n: _type(size) for n, size in widths.items()}, x)
        self._nodes = {node.name: node for node in model.nodes}
        self._known = {name: Span.word(size) for name, size in widths.items()} | proved(model)

    def _node(self, name: str) -> Iterator[str]:
        node, total = self._nodes[name], f"{name}_sum"
        sums = partial_sums(node, self._known)
        # A sum that saturates needs its whole accumulator. Any other may wrap on its way, and
        # need be right only in the bits that the result depends on.
        kept = min(node.accumulator, sums[-1].bits)
        peak = max(each.bits for each in sums)
        if saturates := node.accumulator_overflow == "saturate" and peak > node.accumulator:
            kept = node.accumulator
        elif node.overflow == "wrap" and (node.rounding != "magnitude" or not node.shift):
            kept = min(kept, node.shift + node.bits)
        widths = [self._width(node, *term[:3]) for term in node.terms]
        width = max([_register(kept, node.shift), *widths])

        products: list[Product] = []
        for k, (coefficient, shift, source, delay) in enumerate(node.terms):
            value, up = f"(int{widths[k]}_t){{v}} * {{c}}", max(shift, 0)
            if shift < 0:
                value = f"$_{node.rounding}{widths[k]}({value}, {-shift})"
            addend = self._known[source].times(coefficient, shift).bits
            spills, halves = saturates and sums[k + 1].bits > kept, addend > width
            if spills and kept == width == widths[k] and addend <= width + bool(up):
                value += f" * {1 << up - halves}"  # one that does not fit is added in two halves
                first = f"$_add{width}({total}, {value})" if halves else total
                add = f"= $_add{width}({first}, {value})"
            elif spills:
                add = f"= $_add_saturate{width}({total}, {value}, {up}, {kept})"
            elif max(addend, sums[k].bits, sums[k + 1].bits) > width or (up and addend > widths[k]):
                add = f"= $_add_wrap{width}({total}, {value}, {up})"
            else:
                add = f"+= {value} * {1 << up}"
            products.append((coefficient, source, delay, f"{total} {add};"))
        yield f"int{width}_t {total} = 0;"
        yield from self._added(products, lambda most: _type(most.bit_length() + 1))

        result, span = total, sums[-1].within(Span.word(kept) if saturates else None)
        if span.bits > kept:
            result, span = f"$_wrap{width}({result}, {kept})", Span.word(kept)
        half = 1 << node.shift >> 1 if node.rounding == "round" else 0
        if half and (span.high + half).bit_length() < width:
            result = f"$_truncate{width}({result} + {half}, {node.shift})"
        elif node.shift:
            result = f"$_{node.rounding}{width}({result}, {node.shift})"
        span = Span(span.low >> node.shift, span.high + half >> node.shift)
        if span.bits > node.bits:
            if span.bits <= 32 < width:
                result, width = f"(int32_t){result}", 32
            result = f"$_{node.overflow}{width}({result}, {node.bits})"
        elif sums[-1].bits <= kept:
            self._known[name] = self._known[name].within(span)
        yield f"const {self.kinds[name]} {name}_now = ({self.kinds[name]}){result};"

    def _width(self, node: Node, coefficient: int, shift: int, source: str) -> int:
        """The width in which a product is formed and shifted."""
        bits = self._known[source].times(coefficient).bits
        if bits > 64:
            cause = f"a product in node {node.name} needs over 64 bits"
            raise Blame("bits").error(cause, "use fewer bits")
        return _register(max(bits, coefficient.bit_length() + 1), abs(shift))


def _register(bits: int, shift: int) -> int:
    return 32 if bits <= 32 and shift <= 30 else 64


def _type(bits: int) -> str:
    return f"int{max(8, 1 << (bits - 1).bit_length())}_t"
