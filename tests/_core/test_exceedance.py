import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shipstat import reference
from shipstat.longterm.curves import Mixture


def mixture(law, groups, cut=math.inf):
    return Mixture(law, np.array(groups, float).T.copy(), cut)


def exact(law, a, b, x, cut=math.inf):
    """mpmath's integral over ln r, in panels that widen from a peak found on a grid."""
    a, b, x = map(mp.mpf, (a, b, x))

    def log_integrand(u):
        if law == "weibull":
            z = a * (u - mp.log(b))
            density = mp.log(a) + z - mp.exp(z)
        else:
            z = (mp.exp(u) - a) / b if law == "normal" else (u - a) / b
            density = -z * z / 2 - mp.log(b * mp.sqrt(2 * mp.pi)) + (u if law == "normal" else 0)
        return density - x * x * mp.exp(-2 * u)

    end = mp.log(a + cut * b) if cut < math.inf else mp.inf
    low, high = mp.log(x) - 4, min(end, 60)
    left, right = low, high
    for _ in range(18):
        grid = mp.linspace(left, right, 15)
        best = max(range(15), key=lambda k: log_integrand(grid[k]))
        left, right = grid[max(best - 1, 0)], grid[min(best + 1, 14)]
    peak, height = right, log_integrand(right)
    points = [peak]
    for sign, limit in ((-1, low), (1, high)):
        u, step = peak, min({"normal": b / mp.exp(peak), "lognormal": b}.get(law, 1 / a), 0.2)
        while u != limit and log_integrand(u) > height - 34:
            while log_integrand(u) - log_integrand(u + sign * step) > 8:
                step /= 2
            u = min(max(u + sign * step, low), high)
            step = min(1.5 * step, 1)
            points.append(u)
    scaled = mp.quad(
        lambda u: mp.exp(log_integrand(u) - height),
        sorted(points),
        method="gauss-legendre",
        maxdegree=3,
    )
    return float(scaled * mp.exp(height))


@pytest.mark.parametrize("chance", [1 - 1e-7, 0.99, 0.3, 1e-3, 1e-12, 1e-100])
@pytest.mark.parametrize(
    ("law", "a", "b", "cut"),
    [
        *(("normal", 1, s, math.inf) for s in (1e-9, 1e-3, 0.05, 0.163, 0.33, 1, 30)),
        ("normal", -1, 1, math.inf),
        ("normal", 2.18e6, 0.72e6, 5),
        *(("lognormal", 0.5, sigma, math.inf) for sigma in (1e-8, 0.35, 1.5)),
        *(("weibull", shape, 2, math.inf) for shape in (0.4, 1, 2.5, 1e6)),
    ],
)
def test_equals_mpmath_from_one_to_the_far_tail(law, a, b, cut, chance):
    curve = mixture(law, [(a, b, 1)], cut)
    wanted = chance * curve.chance(np.zeros(1))
    x = curve.level(wanted)
    with mp.workdps(30):
        expected = exact(law, a, b, x[0], cut)
    assert curve.chance(x)[0] == pytest.approx(expected, rel=1e-9, abs=0)
    assert wanted[0] == pytest.approx(expected, rel=1e-9, abs=0)


def test_the_published_check_values(path):
    x = np.array([1.0, 5, 10, 20, 50, 100])
    expected = [
        *(0.753086028363, 0.0237071739465, 5.24853241701e-5),
        *(3.44074385347e-11, 4.76182280761e-32, 2.48752758102e-69),
    ]
    np.testing.assert_allclose(mixture("normal", [(2.18, 0.72, 1)]).chance(x), expected, 1e-10)
    twin = [reference.exceedance(level, [(2.18, 0.72, 1)]) for level in x]
    np.testing.assert_allclose(twin, expected, 1e-10)


@st.composite
def mixtures(draw):
    law = draw(st.sampled_from(["fixed", "normal", "normal", "lognormal", "weibull"]))
    size, weight = st.floats(0.3, 5), st.floats(0.01, 1)
    spread = st.floats(-9, 0).map(lambda power: 10**power) | st.floats(0.1, 1) | st.just(0.0)
    group = {
        "fixed": st.tuples(size | st.just(0.0), st.just(0.0), weight),
        "normal": st.tuples(size, spread.map(lambda s: 6 * s), weight),
        "lognormal": st.tuples(st.floats(-2, 2), spread, weight),
        "weibull": st.tuples(st.floats(0.8, 50), size, weight),
    }[law]
    cut = draw(st.sampled_from([math.inf, math.inf, 5.0, 1.0])) if law == "normal" else math.inf
    return law, draw(st.lists(group, min_size=1, max_size=3)), cut


@given(case=mixtures(), x=st.floats(0, 60) | st.floats(1e-6, 0.1))
def test_equals_the_reference(path, case, x):
    law, groups, cut = case
    expected = reference.exceedance(x, groups, law=law, cut=cut)
    # Among other levels, so that it passes through every place in a block.
    found = mixture(*case).chance(np.append(np.linspace(0, 9, int(x) + 1), x))[-1]
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-290)


@settings(max_examples=settings().max_examples // 8)
@given(case=mixtures(), power=st.floats(-40, -0.01))
def test_the_inverse_equals_the_reference(path, case, power):
    law, groups, cut = case
    expected = reference.exceeded_level(10**power, groups[:1], law=law, cut=cut)
    found = mixture(law, groups[:1], cut).level(np.array([10**power]))[0]
    assert found == pytest.approx(expected, rel=1e-7, abs=1e-7)


@given(case=mixtures(), power=st.floats(-250, -1e-3))
def test_the_inverse_inverts_and_the_density_is_the_slope(path, case, power):
    curve = mixture(*case)
    chance = 10**power * curve.chance(np.zeros(1))
    x = curve.level(chance)
    assert curve.chance(x) == pytest.approx(chance, rel=1e-9, abs=0)
    if chance[0]:
        slope = (curve.chance(x * (1 - 1e-6)) - curve.chance(x * (1 + 1e-6))) / (2e-6 * x)
        assert curve.density(x) == pytest.approx(slope, rel=1e-3, abs=0)


@pytest.mark.parametrize("law", ["fixed", "normal", "lognormal", "weibull"])
def test_the_ends(path, law):
    curve = mixture(law, [(2, 0.1, 1)])
    np.testing.assert_allclose(
        curve.chance(np.array([0, 1e-300, 1e300, np.inf, np.nan])), [1, 1, 0, 0, np.nan]
    )
    np.testing.assert_equal(curve.level(np.array([1, 0, np.nan])), [0, np.inf, np.nan])


@pytest.mark.parametrize("cut", [math.inf, 2.0])
def test_no_result_depends_on_its_neighbours(path, cut):
    curve = mixture("normal", [(2, 0.7, 0.5), (1, 0, 0.2), (-1, 3, 0.3)], cut)
    rng = np.random.default_rng(0)
    x = rng.permutation([0, np.nan, 1e9, *np.geomspace(1e-4, 300, 70)])
    chances = rng.permutation([0, np.nan, 1, *np.geomspace(1e-90, 0.7, 34)])
    for call, values in (curve.chance, x), (curve.level, chances):
        np.testing.assert_array_equal(call(values), [call(one)[0] for one in values[:, None]])
