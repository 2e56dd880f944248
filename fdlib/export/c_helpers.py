"""The small C functions behind rounding and overflow (section 5.1).

C leaves signed overflow undefined, and right shifts of negative numbers to each compiler. These
use neither. Each `$` stands for the filter's name and each `@` for a width, 32 or 64. A helper
uses only those above it.
"""

HELPERS = {
    "truncate@": """
/* v / 2^places, rounded down. */
static inline int@_t $_truncate@(int@_t v, int places)
{
    return v >= 0 ? v >> places : ~(~v >> places);
}""",
    "round@": """
/* v / 2^places, rounded to the nearest, with ties upwards. */
static inline int@_t $_round@(int@_t v, int places)
{
    return $_truncate@(v, places) + ($_truncate@(v, places - 1) & 1);
}""",
    "magnitude@": """
/* v / 2^places, rounded towards zero. */
static inline int@_t $_magnitude@(int@_t v, int places)
{
    return v / ((int@_t)1 << places);
}""",
    "saturate@": """
/* The nearest value to v that fits in a word. */
static inline int@_t $_saturate@(int@_t v, int bits)
{
    const int@_t top = INT@_MAX >> (@ - bits);
    v = v > top ? top : v;
    return v < -top - 1 ? -top - 1 : v;
}""",
    "wrap@": """
/* v taken round the two's complement circle. */
static inline int@_t $_wrap@(int@_t v, int bits)
{
    const uint@_t u = (uint@_t)v << (@ - bits);
    return $_truncate@(u > INT@_MAX ? -(int@_t)~u - 1 : (int@_t)u, @ - bits);
}""",
    "add_wrap@": """
/* sum + v * 2^places, modulo 2^@. */
static inline int@_t $_add_wrap@(int@_t sum, int@_t v, int places)
{
    const uint@_t u = (uint@_t)sum + ((uint@_t)v << places);
    return u > INT@_MAX ? -(int@_t)~u - 1 : (int@_t)u;
}""",
    "add@": """
/* sum + v, saturated. It is called so often that one copy saves much flash. */
#ifdef __GNUC__
__attribute__((noinline))
#endif
static int@_t $_add@(int@_t sum, int@_t v)
{
    const int@_t u = $_add_wrap@(sum, v, 0);
    return ((sum ^ u) & (v ^ u)) >= 0 ? u : u < 0 ? INT@_MAX : INT@_MIN;
}""",
    "add_saturate@": """
/* sum + v * 2^places in an accumulator that saturates. */
static inline int@_t $_add_saturate@(int@_t sum, int@_t v, int places, int bits)
{
    const int@_t top = INT@_MAX >> (@ - bits);
    const uint@_t above = (uint@_t)top - (uint@_t)sum, below = (uint@_t)sum - ~(uint@_t)top;
    if (v >= 0 && (uint@_t)v > above >> places) return top;
    if (v < 0 && 0 - (uint@_t)v > below >> places) return -top - 1;
    return $_add_wrap@(sum, v, places);
}""",
    "times": """
/* A product, rounded to single precision even where the registers hold more. */
static inline float $_times(float a, float b)
{
    return (float)(a * b);
}""",
}


def needed(body: str) -> list[str]:
    """The helpers that some code calls, and those that they call."""
    every = {n.replace("@", w): t.replace("@", w) for w in ("32", "64") for n, t in HELPERS.items()}
    chosen: list[str] = []
    for name, text in reversed(every.items()):
        if any(f"$_{name}(" in user for user in (body, *chosen)):
            chosen.insert(0, text)
    return chosen
