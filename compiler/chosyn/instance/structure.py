"""Which columns each row depends on."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from chosyn.instance.matrix import Matrix
from chosyn.instance.model import Instance, Terms
from chosyn_dsl.arrays import Ints

# Sorting this many pairs takes about as long as importing SciPy.
_MOST_LISTED_PAIRS = 2_000_000
_MOST_MARKED_ROWS = 8


def nonzero_count(instance: Instance) -> int:
    """The entries of the rows' Jacobian."""
    if not any((terms.rows < instance.row_count).any() for terms in instance.terms):
        return len(instance.matrix.values)
    return _count_by_marking(instance) or _count_by_listing(instance) or _count_by_products(instance)


def _count_by_marking(instance: Instance) -> int | None:
    """For a few rows, as in a fit, where one row sums over all the data. None if there are more."""
    if instance.row_count > _MOST_MARKED_ROWS:
        return None
    size = instance.column_count + sum(layer.matrix.height for layer in instance.layers)
    is_read = np.zeros((instance.row_count, size), bool)
    is_read[_reads(instance.matrix, instance.terms)] = True
    for layer in reversed(instance.layers):
        size -= layer.matrix.height
        for marks in is_read:
            is_marked = marks[size : size + layer.matrix.height]
            marks[layer.matrix.columns[is_marked.repeat(np.diff(layer.matrix.starts))]] = True
            for terms in layer.terms:
                for source in terms.inputs:
                    marks[source[is_marked[terms.rows]]] = True
    return int(is_read[:, : instance.column_count].sum())


def _count_by_listing(instance: Instance) -> int | None:
    """Each intermediate that a row reads gives way to what it reads itself. None if the pairs grow too many."""
    size = instance.column_count + sum(layer.matrix.height for layer in instance.layers)
    rows, nodes = _distinct_reads(instance.matrix, instance.terms, size)
    first_node = size
    for layer in reversed(instance.layers):
        first_node -= layer.matrix.height
        readers, read = _distinct_reads(layer.matrix, layer.terms, size)
        starts = readers.searchsorted(np.arange(layer.matrix.height + 1))
        is_in_layer = nodes >= first_node
        replaced = nodes[is_in_layer] - first_node
        counts = np.diff(starts)[replaced]
        if counts.sum() > _MOST_LISTED_PAIRS:
            return None
        entries = np.arange(counts.sum()) + np.repeat(starts[replaced] - (counts.cumsum() - counts), counts)
        rows = np.concatenate([rows[~is_in_layer], np.repeat(rows[is_in_layer], counts)])
        rows, nodes = _distinct(rows, np.concatenate([nodes[~is_in_layer], read[entries]]), size)
    return len(rows)


def _distinct_reads(matrix: Matrix, blocks: Sequence[Terms], size: int) -> tuple[Ints, Ints]:
    return _distinct(*_reads(matrix, blocks), size)


def _distinct(rows: Ints, nodes: Ints, size: int) -> tuple[Ints, Ints]:
    pairs = np.sort(rows * size + nodes)
    return np.divmod(pairs[np.diff(pairs, prepend=-1) != 0], size)


def _reads(matrix: Matrix, blocks: Sequence[Terms]) -> tuple[Ints, Ints]:
    """Rows, and the nodes that they read. The objective's terms are left out."""
    rows = np.concatenate([matrix.entry_rows(), *(terms.rows for terms in blocks for _ in terms.inputs)])
    inputs = np.concatenate([matrix.columns, *(source for terms in blocks for source in terms.inputs)])
    kept = rows < matrix.height
    return rows[kept], inputs[kept]


def _count_by_products(instance: Instance) -> int:
    from scipy.sparse import csr_array, eye_array, vstack

    def direct(matrix: Matrix, blocks: Sequence[Terms], width: int) -> Any:
        rows, inputs = _reads(matrix, blocks)
        return csr_array((np.ones(len(rows), bool), (rows, inputs)), shape=(matrix.height, width))

    reach = eye_array(instance.column_count, dtype=bool, format="csr")
    for layer in instance.layers:
        reach = vstack([reach, direct(layer.matrix, layer.terms, reach.shape[0]) @ reach], format="csr")
    return (direct(instance.matrix, instance.terms, reach.shape[0]) @ reach).nnz
