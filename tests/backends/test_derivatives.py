"""Exact derivatives against finite differences."""

from dataclasses import replace

import numpy as np
import platformdirs
import pytest
from pytest import approx

from chosyn.backends.nonlinear import places, remembered, sparse_product, symbolic
from chosyn.backends.nonlinear.chains import choice
from chosyn.backends.nonlinear.derivatives import Derivatives
from chosyn.backends.nonlinear.patterns import interpret
from chosyn.backends.nonlinear.quadratic import Hessian, is_convex
from chosyn.backends.pyomo.instance import from_pyomo
from chosyn.backends.pyomo.model import PyomoModel
from chosyn.instance.model import Layer, Terms
from chosyn.instance.operations import OPERATIONS
from tests.backends.building import FREE, build, sparse

WIDTH, HEIGHT, STEP = 4, 3, 1e-6
BINARY = ("add", "mul", "div", "pow", "atan2", "min", "max", "lt", "le", "eq")


def in_unit_interval(pattern):
    return "add", ("n", 0.55), ("mul", ("n", 0.35), ("sin", pattern))


def random_pattern(random, depth, name=None):
    if depth == 0:
        return ("x", int(random.integers(3))) if random.random() < 0.8 else ("c", 0)
    name = name or str(random.choice(list(OPERATIONS)))
    operands = [random_pattern(random, depth - 1) for _ in range(3 if name == "if" else 1 + (name in BINARY))]
    if name == "if":
        return name, ("lt", operands[0], ("n", 0.5)), *operands[1:]
    if name == "acosh":
        return name, ("add", ("n", 1.0), in_unit_interval(operands[0]))
    if name in ("div", "pow", "log", "log10", "sqrt", "asin", "acos", "atanh", "gamma", "loggamma", "tan", "atan2"):
        operands = list(map(in_unit_interval, operands))
    return name, *operands


def random_instance(seed, name=None, layer_count=0, is_regular=False):
    random, width, layers = np.random.default_rng(seed), WIDTH, []

    def regular(limit):
        """Three positions that are all the same, or in order."""
        step = random.integers(2) if limit >= 3 else 0
        return random.integers(limit - 2 * step) + step * np.arange(3)

    def terms(height):
        if is_regular:
            inputs, numbers = tuple(regular(width) for _ in range(3)), random.random((2, 3))
            return [Terms(random_pattern(random, 2), regular(height), numbers[0], inputs, (numbers[1],))]
        inputs = tuple(random.integers(width, size=(3, 5)))
        pattern = random_pattern(random, 2, name)
        return [Terms(pattern, random.integers(height, size=5), random.normal(size=5) / 3, inputs, (random.random(5),))]

    def matrix(height):
        return sparse(random.normal(size=(height, width)) * (random.random((height, width)) < 0.4))

    linear = matrix(HEIGHT)
    for _ in range(layer_count):
        layers.append(Layer(random.random(2), matrix(2), terms(2)))
        width += 2
    empty = build("min a", *["a <= 1"] * HEIGHT, **dict.fromkeys("abcd", FREE))
    return replace(empty, matrix=linear, layers=layers, terms=terms(HEIGHT + 1) + terms(HEIGHT + 1))


def plain_outputs(instance, point):
    def summed(groups, values, totals):
        for terms in groups:
            found = interpret(terms.pattern, OPERATIONS, [values[nodes] for nodes in terms.inputs], terms.constants)
            np.add.at(totals, terms.rows, terms.weights * found)
        return totals

    values = point
    for layer in instance.layers:
        values = np.append(values, summed(layer.terms, values, layer.constant + layer.matrix @ values))
    return summed(instance.terms, values, np.append(instance.matrix @ point, instance.cost @ point + instance.offset))


def dense_jacobian(derivatives, point):
    dense = np.zeros((len(derivatives.outputs(point)), len(point)))
    dense[derivatives.jacobian_rows, derivatives.jacobian_columns] = derivatives.jacobian(point)
    return dense


def dense_hessian(derivatives, point, multipliers):
    dense = np.zeros((len(point), len(point)))
    dense[derivatives.hessian_places] = derivatives.hessian(point, np.asarray(multipliers, dtype=float))
    return dense + np.tril(dense, -1).T


def differences(function, point):
    return np.array([(function(point + step) - function(point - step)) / (2 * STEP) for step in STEP * np.eye(WIDTH)]).T


def check(instance, seed):
    random = np.random.default_rng(seed)
    point, multipliers, derivatives = random.normal(size=WIDTH), random.normal(size=HEIGHT + 1), Derivatives(instance)
    assert derivatives.outputs(point) == approx(plain_outputs(instance, point))
    slopes = differences(lambda x: plain_outputs(instance, x), point)
    assert dense_jacobian(derivatives, point) == approx(slopes, rel=1e-5, abs=1e-6)
    bends = differences(lambda x: multipliers @ dense_jacobian(derivatives, x), point)
    assert dense_hessian(derivatives, point, multipliers) == approx(bends, rel=1e-5, abs=1e-6)


@pytest.fixture(params=["sparse", "dense"])
def either_chain(request, monkeypatch):
    monkeypatch.setattr(choice, "_LONG_BLOCK", 0 if request.param == "dense" else 10**9)
    monkeypatch.setattr(places, "_WORTH_EXAMINING", 2)


@pytest.mark.parametrize(("seed", "name"), list(enumerate(OPERATIONS)))
def test_every_operation(seed, name, either_chain):
    check(random_instance(seed, name), seed)


@pytest.mark.parametrize("layer_count", [0, 3])
@pytest.mark.parametrize("seed", range(15))
def test_inputs_that_are_shared_or_in_order(seed, layer_count, either_chain):
    check(random_instance(seed, layer_count=layer_count, is_regular=True), seed)


@pytest.mark.parametrize("layer_count", [0, 3])
@pytest.mark.parametrize("seed", range(8))
def test_the_dense_chain_has_the_places_of_the_sparse_one(seed, layer_count, monkeypatch):
    def places_with(long_block):
        monkeypatch.setattr(choice, "_LONG_BLOCK", long_block)
        found = Derivatives(random_instance(seed, layer_count=layer_count, is_regular=True))
        return [part.tolist() for part in (found.jacobian_rows, found.jacobian_columns, *found.hessian_places)]

    assert places_with(0) == places_with(10**9)


def test_a_long_fit_has_the_hessian_of_its_normal_equations():
    design = np.random.default_rng(0).normal(size=(12_000, WIDTH))
    squares = Terms(
        ("pow", ("x", 0), ("n", 2.0)), np.zeros(12_000, int), np.ones(12_000), (WIDTH + np.arange(12_000),), ()
    )
    empty = build("min a", **dict.fromkeys("abcd", FREE))
    instance = replace(empty, layers=[Layer(np.ones(12_000), sparse(design), [])], terms=[squares])
    assert dense_hessian(Derivatives(instance), np.ones(WIDTH), [1]) == approx(2 * design.T @ design)


class TestRememberedDerivatives:
    @pytest.fixture(autouse=True)
    def folder(self, tmp_path, monkeypatch):
        monkeypatch.setattr(platformdirs, "user_cache_path", lambda name: tmp_path)
        return tmp_path / "derivatives"

    def slope_and_bend(self, function):
        remembered._recall_or_derive.cache_clear()
        derivatives, point = Derivatives(build(f"min {function}", x=FREE)), np.array([2.0])
        return dense_jacobian(derivatives, point).item(), dense_hessian(derivatives, point, [1]).item()

    def test_a_second_run_needs_no_sympy(self, monkeypatch):
        self.slope_and_bend("x**3")
        monkeypatch.delattr(symbolic, "differentiate")
        assert self.slope_and_bend("x**3") == (12, 12)

    def test_the_file_of_another_pattern_is_not_used(self, monkeypatch):
        monkeypatch.setattr(remembered, "_FILE_COUNT", 1)
        self.slope_and_bend("x**3")
        assert self.slope_and_bend("x**4") == (32, 48)

    def test_a_damaged_file_is_not_used(self, folder):
        self.slope_and_bend("x**3")
        (file,) = folder.iterdir()
        file.write_text(file.read_text().replace("3.0", "5.0"))
        assert self.slope_and_bend("x**3") == (12, 12)

    def test_the_folder_need_not_be_writable(self, folder):
        folder.write_text("a file in its place")
        assert self.slope_and_bend("x**3") == (12, 12)


@pytest.mark.parametrize("listed_pairs", [0, 10**6])
@pytest.mark.parametrize("seed", range(15))
def test_layers(seed, listed_pairs, monkeypatch):
    monkeypatch.setattr(sparse_product, "_MOST_LISTED_PAIRS", listed_pairs)
    check(random_instance(seed, layer_count=3), seed)


@pytest.mark.parametrize("seed", range(15))
def test_functions_survive_the_trip_through_pyomo(seed):
    instance, point = random_instance(seed, layer_count=3), np.random.default_rng(seed).normal(size=WIDTH)
    built = PyomoModel(instance)
    back = from_pyomo(built.model, built.columns)
    found = plain_outputs(back.instance, point) + np.append(back.row_constants, 0)
    assert found == approx(plain_outputs(instance, point))


@pytest.mark.parametrize(
    ("function", "x", "slope", "bend"),
    [
        ("x**3", -2, 12, -12),
        ("x**2", 0, 0, 2),
        ("x**1", 0, 1, 0),
        ("x**0", 0, 0, 0),
        ("0**x", 2, 0, 0),
        ("x*sqrt(0*x) + x", 2, 1, 0),
        ("if_(lt(0, x), log(x), x*x)", -3, -6, 2),
        ("if_(lt(0, x), root, x*x)", -3, -6, 2),
        ("1/(1 + exp(-x))", -800, 0, 0),
        ("*".join("x" * 40), 1, 40, 40 * 39),
    ],
)
def test_delicate_points(function, x, slope, bend, either_chain):
    derivatives = Derivatives(build(f"min {function}", layers={"root": "sqrt(x)"}, x=FREE))
    point = np.array([x], dtype=float)
    assert (dense_jacobian(derivatives, point).item(), dense_hessian(derivatives, point, [1]).item()) == (slope, bend)


@pytest.mark.parametrize("size", [20, 1600])
@pytest.mark.parametrize(("diagonal", "convex"), [(6.0, True), (5.9, False)])
def test_convexity(size, diagonal, convex):
    """The band (1, -4, 6, -4, 1) is a sum of squared second differences, with eigenvalues down to nearly zero."""
    rows = np.concatenate([np.arange(offset, size) for offset in range(3)])
    offsets = np.repeat(range(3), [size, size - 1, size - 2])
    hessian = Hessian(rows, rows - offsets, np.array([diagonal, -4, 1])[offsets])
    assert is_convex(hessian, "min") == convex
    assert not is_convex(hessian, "max")


@pytest.mark.parametrize("lower_triangle", [False, True])
@pytest.mark.parametrize("undefined", [False, True])
def test_a_nearly_full_product_equals_the_dense_one(lower_triangle, undefined):
    random, depth, width = np.random.default_rng(0), 8000, 5
    left, right = (random.normal(size=(depth, width)) * (random.random((depth, width)) < 0.9) for _ in range(2))
    (inner, rows), columns, counts = np.nonzero(left), np.nonzero(right)[1], np.count_nonzero(right, axis=1)
    structure = sparse_product.SparseRows(np.cumsum(counts) - counts, counts, columns, width)
    product = sparse_product.SparseProduct(rows, inner, width, structure, lower_triangle)
    left_values, right_values = left[inner, rows], right[right != 0]
    left_values[inner == 0], left[0] = 0, 0
    right_values[0] = np.nan if undefined else right_values[0]  # it meets only zeros
    found = np.zeros((width, width))
    found[product.rows, product.columns] = product(left_values, right_values)
    assert found == approx(np.tril(left.T @ right) if lower_triangle else left.T @ right)
