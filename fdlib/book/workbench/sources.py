"""The workbench's filter: the lines that design it, and what it is meant to do."""

from dataclasses import dataclass, field

from ...arguments import Floats
from ...bands import Band
from ...design import METHODS
from ...filters import FIR, IIR
from ...mask import Mask
from ...spec import Spec, nearest
from .script import QUIET, Script, keywords, literal
from .settings import Settings
from .work import Watch

MAX_LENGTH = 8191


@dataclass(frozen=True)
class Design:
    """The lines of fdlib that made a filter as ``f``, and what it was meant to do.

    `wanted` holds frequencies and the gain in decibels that a fit aimed at, and `measured` the
    response that it is to equalize, at the same frequencies.
    """

    script: Script
    spec: Mask | None = None
    bands: list[Band] = field(default_factory=list)
    wanted: tuple[Floats, Floats] | None = None
    measured: Floats | None = None

    @property
    def filter(self) -> FIR | IIR:
        """The filter in floating point."""
        f: FIR | IIR = self.script.names["f"]
        return f


def opening(spec: Mask | None = None) -> Script:
    """The first lines of every script, which name the mask if there is one."""
    script = Script().then("import fdlib", "")
    if spec is None:
        return script
    if not isinstance(spec, Spec):
        rows = (", ".join("None" if x is None else literal(x) for x in row) for row in spec.rows)
        mask = f"spec = fdlib.Mask(rows, fs={literal(spec.fs)})"
        return script.then("rows = [", *(f"    ({row})," for row in rows), "]", mask)
    names = ("ripple_db", "attenuation_db", "fs")
    rest = ", ".join(f"{name}={literal(getattr(spec, name))}" for name in names)
    edges = f"{literal(spec.passband)}, {literal(spec.stopband)}"
    return script.then(f"spec = fdlib.Spec.{spec.kind}({edges}, {rest})")


def from_specification(settings: Settings, watch: Watch) -> Design:
    """The filter of one method, by default the smallest, for the specification and its margin."""
    spec, margin = settings.spec, settings.number("margin_db")
    method = METHODS[settings.choice("method")]
    aim = f"spec.tightened({literal(margin)})" if margin else "spec"
    call = f'f = fdlib.design({aim}, "{method.name}"'
    size = settings.integer("size", 1, MAX_LENGTH) if settings.numbers("size") else 0
    if method.kind is IIR:  # `design` takes the order of the prototype
        order, odd = divmod(size, len(nearest(spec).transitions) if size else 1)
        if odd:
            raise settings.refusal("size", "must be even for a band-pass or band-stop IIR filter")
    if size:
        call += f", order={order}" if method.kind is IIR else f", length={size}"
    in_words = not settings.floating and settings.choice("words") == "designed"
    if in_words:
        typed = settings.numbers("word_bits") and settings.integer("word_bits", 2, 32)
        call += keywords({"bits": typed or "fewest"})
    elif method.kind is IIR:
        return Design(opening(spec).then(call + ")"), spec)

    def trying(count: int) -> None:
        watch.permit(count, method.quick, f"about {count} taps")
        watch.report(f"{method.label}: trying {count} {'taps' if method.kind is FIR else 'bits'}")

    searches = in_words and (method.kind is IIR or method.name == "equiripple")  # others refuse
    script = opening(spec).then(QUIET).then(
        call + ", progress=progress)", progress=trying,
        first=lambda: watch.permit(searches, 0, "a search in the word"),
    )  # fmt: skip
    return Design(script, spec)
