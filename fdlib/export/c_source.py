"""Any realization as portable C, written node by node (sections 5.2 and 8.1)."""

from collections.abc import Iterator
from itertools import groupby
from typing import Unpack

from ..errors import Blame
from ..filters import FIR, IIR
from ..fixed import Node, Realization, Term
from ..fixed.choose import spelt_out
from ..fixed.integer.nodes import reach
from ..options import Realizing
from .c_helpers import needed
from .code import USUAL, Export, c_files, chosen, identifier, realized, rows, widths

LONG = 8  # from this length a delay line is a ring, and a run of taps is a table and a loop


@spelt_out(default=USUAL)
def c(
    filter: FIR | IIR | Realization, *, name: str = "filter", **options: Unpack[Realizing]
) -> Export[Realization]:
    """Fixed-point C99 for any structure and word length (sections 5.2 and 8.1).

    The code needs only ``stdint.h`` and ``stddef.h``, allocates nothing, and keeps all its state
    in a struct of the caller's, so one copy serves many channels. With ``name="hum"`` it defines
    ``hum_state``, ``hum_reset(&state)``, ``y = hum_step(&state, x)`` and
    ``hum_run(&state, input, output, count)``. Samples have the smallest integer type that holds
    them, and an input beyond the word length is saturated.

    Parameters
    ----------
    filter : FIR, IIR or Realization
    name : str, default "filter"
        Up to 24 letters, digits and underscores.
    structure, section, scaling, gain, ordering, pairing
        The structure and its scaling, as for `fdlib.fixed.realize`.
    bits, rounding, overflow, accumulator, state_bits, coefficient_bits, binary_point, fraction_bits
        The arithmetic, likewise.
    error_feedback, check_dead_band
        Likewise. A finished realization takes none of these options.

    Returns
    -------
    Export
        A source file and its header. The code equals ``model.run`` bit for bit.

    See Also
    --------
    fdlib.fixed.realize : Study the same arithmetic first.
    cmsis : For Arm processors, in fixed or floating point.

    Examples
    --------
    >>> exported = c(FIR([1, 2, 1]), name="smooth", bits=8)
    >>> list(exported.files), exported.model.run([100, 0, 0])
    (['smooth.c', 'smooth.h'], array([25, 50, 25]))
    >>> "int8_t smooth_step(smooth_state *s, int8_t x);" in exported.code
    True
    """
    name = identifier(name)
    model = realized(filter, chosen(dict(options)))
    writer = _Writer(model)
    sample, result = _type(model.bits), _type(model.node(model.output).bits)
    reset = "void $_reset($_state *s)"
    step = f"{result} $_step($_state *s, {sample} x)"
    run = f"void $_run($_state *s, const {sample} *input, {result} *output, size_t count)"
    declarations = f"""\
typedef struct {{
{_indented(writer.members() or ["char unused;"])}
}} $_state;

/* Start from rest. A state that is static or filled with zeros is at rest already. */
{reset};

/* Filter one sample. */
{step};

/* Filter a block. The output may be the same array as the input. */
{run};"""
    functions = f"""
{reset}
{{
    for (size_t i = 0; i < sizeof *s; i++) ((unsigned char *)s)[i] = 0;
}}

{step}
{{
{_indented(writer.body)}
}}

{run}
{{
    for (size_t n = 0; n < count; n++) output[n] = $_step(s, input[n]);
}}"""
    definitions = "\n".join([*writer.tables, *needed(functions), functions])
    files = c_files(name, model, ["<stddef.h>", "<stdint.h>"], declarations, definitions)
    return Export(files, model)


def _type(bits: int) -> str:
    return f"int{max(8, 1 << (bits - 1).bit_length())}_t"


def _indented(lines: list[str]) -> str:
    return "\n".join(f"    {line}".rstrip() for line in lines)


class _Writer:
    """The `body` of the step function and the `tables` that it reads.

    Suffixes keep the names of nodes clear of C's own words and of each other.
    """

    def __init__(self, model: Realization) -> None:
        self._widths = widths(model)
        self._delays = model.delays
        self.tables: list[str] = []
        sample = _type(model.bits)
        x = "x" if model.bits in (8, 16, 32) else f"({sample})$_saturate(x, {model.bits})"
        self.body = [f"const {sample} x_now = {x};"]
        for node in model.nodes:
            self.body += ["", *self._node(node)]
        self.body += ["", *self._ageing()]
        read = {model.output, *(term.source for node in model.nodes for term in node.terms)}
        self.body += [f"(void){name}_now;" for name in self._widths if name not in read]
        self.body += [*([] if self._delays else ["(void)s;"]), f"return {model.output}_now;"]

    def members(self) -> list[str]:
        lines = []
        for name, depth in self._delays.items():
            kind = _type(self._widths[name])
            if depth < LONG:
                lines.append(f"{kind} {name}_past[{depth}]; /* newest first */")
            else:
                note = "a ring held twice over, so that reading never wraps"
                lines += [f"{kind} {name}_past[{2 * depth}]; /* {note} */", f"size_t {name}_at;"]
        return lines

    def _ageing(self) -> Iterator[str]:
        for name, depth in self._delays.items():
            past, at = f"s->{name}_past", f"s->{name}_at"
            if depth < LONG:
                yield from (f"{past}[{d}] = {past}[{d - 1}];" for d in range(depth - 1, 0, -1))
                yield f"{past}[0] = {name}_now;"
            else:
                yield f"{at} = {at} ? {at} - 1 : {depth - 1};"
                yield f"{past}[{at}] = {past}[{at} + {depth}] = {name}_now;"

    def _value(self, source: str, delay: int, *more: str) -> str:
        if delay == 0:
            return f"{source}_now"
        ring = [f"s->{source}_at"] * (self._delays[source] >= LONG)
        index = " + ".join([*ring, *more, str(delay - 1)]).removesuffix(" + 0")
        return f"s->{source}_past[{index}]"

    def _node(self, node: Node) -> Iterator[str]:
        if any(abs(t.coefficient) << (self._widths[t.source] - 1) >= 2**63 for t in node.terms):
            raise Blame("bits").error(
                f"a product in {node.name} needs over 64 bits", "use fewer bits"
            )
        bound = reach(node.terms, self._widths)
        exact = bound < 1 << (node.accumulator - 1)
        products = reach([term._replace(shift=0) for term in node.terms], self._widths)
        kind = "int32_t" if exact and max(bound, products) < 2**31 else "int64_t"
        total = f"{node.name}_sum"

        def add(coefficient: str, shift: int, value: str) -> str:
            product = f"({kind}){value}" + ("" if coefficient == "1" else f" * {coefficient}")
            if shift < 0:
                product = f"({kind})$_{node.rounding}({product}, {-shift})"
            if not exact:
                how = f"$_add_{node.accumulator_overflow}"
                return f"{total} = {how}({total}, {product}, {max(shift, 0)}, {node.accumulator});"
            return f"{total} += {product}" + (f" * {1 << shift};" if shift > 0 else ";")

        yield f"{kind} {total} = 0;"
        for terms in _runs([term for term in node.terms if term.coefficient]):
            first, span = terms[0], terms[-1].delay - terms[0].delay + 1
            if len(terms) < LONG or span > 4 * len(terms):
                for coefficient, shift, source, delay in terms:
                    yield add(str(coefficient), shift, self._value(source, delay))
            else:
                value = self._value(first.source, first.delay, "k")
                yield f"for (size_t k = 0; k < {span}; k++)"
                yield "    " + add(f"{self._table(terms, span)}[k]", first.shift, value)

        result = f"$_{node.rounding}({total}, {node.shift})" if node.shift else total
        if not (exact and (bound >> node.shift) + 1 < 1 << (node.bits - 1)):
            result = f"$_{node.overflow}({result}, {node.bits})"
        yield f"const {_type(node.bits)} {node.name}_now = ({_type(node.bits)}){result};"

    def _table(self, terms: list[Term], span: int) -> str:
        """Declare the coefficients of a run, with zeros in its gaps, and return their name."""
        words = [0] * span
        for term in terms:
            words[term.delay - terms[0].delay] = term.coefficient
        kind = _type(max(abs(word) for word in words).bit_length() + 1)
        name = f"$_taps{len(self.tables) + 1}"
        self.tables.append(f"\nstatic const {kind} {name}[{span}] = {{\n{rows(words)}\n}};")
        return name


def _runs(terms: list[Term]) -> Iterator[list[Term]]:
    """The terms in order, in runs that walk down one delay line with one shift."""
    for _, group in groupby(terms, lambda term: (term.source, term.shift, term.delay > 0)):
        run: list[Term] = []
        for term in group:
            if run and term.delay <= run[-1].delay:
                yield run
                run = []
            run.append(term)
        yield run
