"""A quick source of awkward signals: pieces are cut from long ones that are made once."""

from itertools import pairwise

import numpy as np

KINDS = ["float64", "float64", "float32", "int32", "int16"]
BORDERS = [64, 64, 128, 128, 192, 256, 512, 512, 1024, 1024, 2048]  # of blocks and tiles
LONG = 20_000


def _stock():
    rng, t = np.random.default_rng(0), np.arange(LONG)
    signs, noise = np.resize([1, -1], LONG), rng.normal(size=LONG)
    swell = np.sin(t / 3.1) + np.sin(t / 4.3 + 1) + np.sin(t / 7.7)
    return [
        *(rng.integers(-top, top + 1, LONG) for top in (1, 2, 4, 300)),
        *(np.repeat(signs, rng.integers(1, top, LONG))[:LONG] * (t % 7) for top in (4, 70, 200)),
        *(np.rint(9 * np.sin(t * 2 * np.pi / period)) for period in (4, 16, 64, 333)),
        np.repeat(rng.integers(-3, 4, LONG), rng.integers(1, 30, LONG))[:LONG],
        np.cumsum(rng.integers(-1, 2, LONG)),
        signs * np.abs(t % 600 - 300),  # ranges that shrink and grow, for a deep stack
        3 * signs,
        np.zeros(LONG),
        3 * noise,
        *(size * swell for size in (1, 30, 300)),
        100 * swell + noise,
        np.rint(100 * swell),
        100 * np.sin(t / 23) + t % 5000 / 50,
    ]


STOCK = [np.asarray(x, float) for x in _stock()]
WILD = {
    "float64": [-0.0, 5e-324, -5e-324, 1e-310, 1e30, -1e30, 1e150, -1e150, 1 + 2e-16, 0.1 + 0.2],
    "float32": [-0.0, 1e-45, -1e-45, 3.4e38, -3.4e38, 0.1, 1 + 1e-7],
    "int32": [-(2**31), 2**31 - 1, 2**24 + 1],
    "int16": [-(2**15), 2**15 - 1],
}


def length(draw, long):
    """Mostly a few samples. The share `long` end near a border, or anywhere beyond one."""
    if draw.random() > long:
        return draw.randint(1, 40)
    border = draw.choice(BORDERS)
    return border + (draw.randint(-2, 5) if draw.random() < 0.5 else draw.randrange(border + 70))


def place(draw, n):
    """A position, often at an end or beside a block's border."""
    if draw.random() < 0.5:
        return draw.randrange(n)
    return (64 * draw.randint(0, n // 64) + draw.randint(-3, 2)) % n


def piece(draw, n):
    first = draw.randrange(LONG - n)
    return draw.choice(STOCK)[first : first + n]


def signal(draw, n, kind, *, wild=True, faults=False):
    x = piece(draw, n).copy()
    while draw.random() < 0.3:
        at = place(draw, n)
        x[at:] = piece(draw, n - at)
    while faults and draw.random() < 0.55:
        spoil(draw, x)
    floating = kind[0] == "f"
    if floating and draw.random() < 0.4:
        x *= draw.choice([0.1, 0.5, 2.0**-20])
    x = x.astype(kind)
    while wild and draw.random() < 0.2:
        at = place(draw, n)
        x[at : at + draw.choice([1, 1, 2, 70])] = draw.choice(WILD[kind])
    while floating and draw.random() < (0.5 if faults else 0.3):
        at, missing = place(draw, n), draw.choice([np.nan, np.nan, np.inf, -np.inf])
        if draw.random() < 0.1:
            x[at :: draw.randint(2, 30)] = missing
        else:
            x[at : at + draw.choice([1, 1, 1, 2, 5, 64, 90])] = missing
    return x


def spoil(draw, x):
    """Add a spike, a logger's mark, a freeze or a rail."""
    at, fault = place(draw, len(x)), draw.randrange(4)
    if fault == 0:
        x[at : at + draw.choice([1, 1, 2, 3, 4, 11, 12])] += draw.choice([-900, -40, 7, 40, 900])
    elif fault == 1:
        x[at : at + draw.randint(1, 3)] = draw.choice([999, -999, 9999])
    elif fault == 2:
        x[at : at + draw.choice([11, 12, 13, 20, 70, 300])] = x[at]
    else:
        limit = draw.choice([0.3, 0.6, 0.9]) * np.abs(x).max()
        np.clip(x, draw.choice([-limit, -np.inf]), limit, out=x)


def laid_out(draw, x):
    """The same values, at any stride and byte offset."""
    if draw.random() < 0.5:
        return x
    size, offset = x.itemsize, draw.choice([0, 0, 1, 2, 4, 8, 24])
    stride = draw.choice([size, size, 2 * size, 5 * size, size + 1, -size, -3 * size])
    span = abs(stride) * (len(x) - 1)
    memory = np.full(offset + span + size, 0x7F, np.uint8)
    view = np.ndarray(len(x), x.dtype, memory, offset + (span if stride < 0 else 0), (stride,))
    view[:] = x
    return view


def neighbours(draw, signals):
    """The signals laid out apart, or as the columns of one table if they can be."""
    if len({(x.dtype, len(x)) for x in signals}) == 1 and draw.random() < 0.4:
        return list(np.column_stack(signals).T)
    return [laid_out(draw, x) for x in signals]


def chunks(draw, n):
    cuts = sorted(place(draw, n) for _ in range(draw.choice([0, 0, 1, 2, 5])))
    return [slice(a, b) for a, b in pairwise([0, *cuts, n])]
