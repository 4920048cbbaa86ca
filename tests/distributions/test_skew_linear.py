import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import halfnorm

from skcircular import HalfNormal, SkewNormal
from tests.pewsey import SAMPLES


def direct(model):
    return np.ravel([model.location_, model.scale_, model.shape_])


def centered(model):
    return np.ravel([model.mean_, model.std_, model.skewness_])


def test_functions_agree_with_r_sn():
    model, points = SkewNormal.from_parameters(1, 2, -4), [-1, 0.5, 3]
    assert_allclose(model.pdf(points), [0.24196306101, 0.32532118854, 7.6635133328e-6])
    assert_allclose(model.cdf(points), [0.31730968989, 0.78709141148, 0.99999918203])
    moments = [-0.54812344529, 1.2662202803, -0.78442675538]
    assert_allclose(centered(model), moments)
    assert_allclose(direct(SkewNormal.from_centered_parameters(*moments)), [1, 2, -4])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("glass_fibre", [1.850373388, 0.470547707, -2.679048760]),
        ("body_fat_female", [12.450786309, 7.653657223, 1.847717332]),
    ],
)
@pytest.mark.parametrize("unit", [1, 1e-200, -1e200])
def test_fits_agree_with_selm_in_r_sn(name, expected, unit):
    found = direct(SkewNormal().fit(SAMPLES[name] * unit))
    assert_allclose(found / [unit, abs(unit), np.sign(unit)], expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("name", "method", "expected", "at_boundary"),
    [
        ("frontier", "ml", [0.886014, 0.747362, 0.995272], True),
        ("two_maxima", "ml", [-0.0313694, 1.35695, 0.733181], False),
        ("body_fat_all", "ml", [13.6159, 6.03347, 0.995272], True),
        ("glass_fibre", "moments", [1.50683, 0.321543, -0.899926], False),
        ("body_fat_male", "moments", [9.25088, 3.16904, 0.995272], True),
    ],
)
def test_the_examples_of_pewsey(name, method, expected, at_boundary):
    model = SkewNormal(method=method).fit(SAMPLES[name])
    assert_allclose(centered(model), expected, rtol=1e-5)
    assert model.at_boundary_[0] == at_boundary


def test_a_boundary_fit_keeps_its_extreme_observation():
    values = -SAMPLES["frontier"]
    assert SkewNormal().fit(values).score(values) * 50 == pytest.approx(-47.0369)


@pytest.mark.parametrize(("tail", "side"), [("positive", 1), ("negative", -1)])
def test_half_normal_agrees_with_scipy(tail, side):
    fat = SAMPLES["body_fat_male"]
    model = HalfNormal(tail=tail, bias_correction=False).fit(side * fat)
    peer = halfnorm(*halfnorm.fit(fat))
    points = np.append(fat, 0)
    assert_allclose(model.pdf(side * points), peer.pdf(points))
    expected = peer.cdf(points) if side > 0 else peer.sf(points)
    assert_allclose(model.cdf(side * points), expected)
    assert_allclose(model.ppf(expected[:-1]), side * fat)


@pytest.mark.parametrize("method", ["ml", "moments"])
def test_bias_correction_reads_weights_as_counts(method):
    model = HalfNormal(method=method, bias_correction=True)
    weighted = model.fit([1, 2, 5], sample_weight=[3, 2, 1]).scale_
    assert_allclose(model.fit([1, 1, 1, 2, 2, 5]).scale_, weighted)
    with pytest.raises(ValueError, match="whole numbers"):
        model.fit([1, 2], sample_weight=[0.5, 0.5])


@pytest.mark.parametrize("model", [SkewNormal(), HalfNormal(bias_correction=True)])
@pytest.mark.parametrize("values", [[0.1], [0.1] * 7])
def test_constant_data_give_a_point_mass(model, values):
    model.fit(values)
    assert (model.location_[0], model.scale_[0]) == (0.1, 0)


def test_an_impossible_skewness_is_refused():
    with pytest.raises(ValueError, match="0.99527"):
        SkewNormal.from_centered_parameters(0, 1, 1)
