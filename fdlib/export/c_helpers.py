"""The small C functions behind rounding and overflow (section 5.1).

C leaves signed overflow undefined, and right shifts of negative numbers to each compiler. These
use neither. Each `$` stands for the filter's name, and each helper uses only those above it.
"""

HELPERS = {
    "truncate": """
/* v / 2^places, rounded down. */
static inline int64_t $_truncate(int64_t v, int places)
{
    return v >= 0 ? v >> places : ~(~v >> places);
}""",
    "round": """
/* v / 2^places, rounded to the nearest, with ties upwards. */
static inline int64_t $_round(int64_t v, int places)
{
    return $_truncate(v, places) + ($_truncate(v, places - 1) & 1);
}""",
    "magnitude": """
/* v / 2^places, rounded towards zero. */
static inline int64_t $_magnitude(int64_t v, int places)
{
    return v / ((int64_t)1 << places);
}""",
    "saturate": """
/* The nearest value to v that fits in a word. */
static inline int64_t $_saturate(int64_t v, int bits)
{
    const int64_t top = INT64_MAX >> (64 - bits);
    return v > top ? top : v < -top - 1 ? -top - 1 : v;
}""",
    "signed": """
/* The two's complement number in the lowest bits of u. */
static inline int64_t $_signed(uint64_t u, int bits)
{
    const int64_t top = INT64_MAX >> (64 - bits);
    const int64_t low = (int64_t)(u & (uint64_t)top);
    return (u >> (bits - 1)) & 1 ? low - top - 1 : low;
}""",
    "wrap": """
/* v taken round the two's complement circle. */
static inline int64_t $_wrap(int64_t v, int bits)
{
    return $_signed((uint64_t)v, bits);
}""",
    "add_wrap": """
/* sum + v * 2^places in an accumulator that wraps. */
static inline int64_t $_add_wrap(int64_t sum, int64_t v, int places, int bits)
{
    return $_signed((uint64_t)sum + ((uint64_t)v << places), bits);
}""",
    "add_saturate": """
/* sum + v * 2^places in an accumulator that saturates. */
static inline int64_t $_add_saturate(int64_t sum, int64_t v, int places, int bits)
{
    const int64_t top = INT64_MAX >> (64 - bits);
    const uint64_t above = (uint64_t)top - (uint64_t)sum, below = (uint64_t)sum - ~(uint64_t)top;
    if (v > 0 && (uint64_t)v > above >> places) return top;
    if (v < 0 && (uint64_t)-v > below >> places) return -top - 1;
    return $_add_wrap(sum, v, places, bits);
}""",
}


def needed(body: str) -> list[str]:
    """The helpers that some code calls, and those that they call."""
    chosen: list[str] = []
    for name, text in reversed(HELPERS.items()):
        if any(f"$_{name}(" in user for user in (body, *chosen)):
            chosen.insert(0, text)
    return chosen
