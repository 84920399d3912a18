"""The count of nonzeros against the places of the Jacobian, which the derivatives find in another way."""

from dataclasses import replace

import numpy as np
import pytest

from chosyn.backends.nonlinear.derivatives import Derivatives
from chosyn.instance.structure import nonzero_count
from tests.backends.test_derivatives import random_instance

EVERY_INPUT = ("mul", ("x", 0), ("mul", ("x", 1), ("x", 2)))


@pytest.mark.parametrize(("marked_rows", "listed_pairs"), [(10**6, 0), (0, 10**6), (0, 0)])
@pytest.mark.parametrize("layer_count", [0, 1, 3])
@pytest.mark.parametrize("seed", range(12))
def test_nonzeros_are_the_entries_of_the_jacobian(seed, layer_count, marked_rows, listed_pairs, monkeypatch):
    monkeypatch.setattr("chosyn.instance.structure._MOST_MARKED_ROWS", marked_rows)
    monkeypatch.setattr("chosyn.instance.structure._MOST_LISTED_PAIRS", listed_pairs)

    def reading_all(groups):
        return [replace(terms, pattern=EVERY_INPUT) for terms in groups]

    instance = random_instance(seed, layer_count=layer_count, is_regular=seed % 2)
    layers = [replace(layer, terms=reading_all(layer.terms)) for layer in instance.layers]
    instance = replace(instance, layers=layers, terms=reading_all(instance.terms))
    assert nonzero_count(instance) == np.count_nonzero(Derivatives(instance).jacobian_rows < instance.row_count)
