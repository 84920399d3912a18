"""The rows or columns of one symbol, in the order and with the labels that the listing gives them."""

from collections.abc import Sequence

import numpy as np

from chosyn.generation.generator import Generated
from chosyn.indexing.codes import Codes
from chosyn.indexing.tuples import sort_order
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.arrays import Ints
from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import Labels


@frozen
class Members:
    symbol: Symbol
    positions: Ints
    """In the instance."""
    key: Sequence[Ints]

    @staticmethod
    def of(symbol: Symbol, start: int, key: Sequence[Codes], count: int) -> "Members":
        """GAMS lists in the order of the labels. An AMPL symbol, which has an indexing, keeps the order of its rows."""
        columns = [part.array(count) for part in key]
        order = sort_order(columns, count) if symbol.declaration.indexing is None else None
        order = np.arange(count) if order is None else order
        return Members(symbol, start + order, [column[order] for column in columns])


def row_members(generated: Generated) -> list[Members]:
    placed = zip(generated.rows, generated.instance.row_blocks, strict=True)
    return [Members.of(rows.symbol, block.start, rows.key, block.size) for rows, block in placed if rows.symbol]


def column_members(generated: Generated) -> list[Members]:
    return [
        Members.of(block.symbol, block.start, block.symbol.keys.columns(block.slots), len(block.slots))
        for block in generated.columns
        if len(block.slots)
    ]


def dotted(labels: Labels, key: Sequence[Ints]) -> list[str]:
    """Each key as `seattle  .topeka`, with every label padded to the longest in its place."""
    padded = []
    for column in key:
        distinct, places = np.unique(column, return_inverse=True)
        texts = list(map(labels.text, distinct.tolist()))
        width = max(map(len, texts), default=0)
        padded.append(np.array([text.ljust(width) for text in texts], dtype=object)[places].tolist())
    return list(map(".".join, zip(*padded, strict=True)))


def titled(*words: str) -> str:
    """A heading such as `---- EQU supply  its text`."""
    return f"---- {'  '.join(filter(None, words))}"
