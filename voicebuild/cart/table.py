"""Rows of named features, numeric or symbolic."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

MAX_SYMBOLS = 256


class Column(NamedTuple):
    name: str
    symbols: tuple[str, ...] | None = None  # None for numbers


@dataclass(frozen=True)
class Table:
    """`values` is float32, shape (rows, columns); a symbol is its index in its column."""

    columns: tuple[Column, ...]
    values: np.ndarray

    @classmethod
    def from_columns(cls, data: Mapping[str, Sequence[Any] | np.ndarray]) -> "Table":
        """Columns of strings are symbolic, the others numeric."""
        columns, arrays = [], []
        for name, cells in data.items():
            array, symbols = np.asarray(cells), None
            if array.dtype.kind in "UO":
                found, array = np.unique(array, return_inverse=True)
                symbols = tuple(found.tolist())
            columns.append(Column(name, symbols))
            arrays.append(array.astype(np.float32))
        return cls(tuple(columns), np.stack(arrays, axis=1))

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def positions(self) -> dict[str, int]:
        return {column.name: index for index, column in enumerate(self.columns)}

    def __getitem__(self, name: str) -> np.ndarray:
        """A column's numbers or symbols."""
        index = self.positions[name]
        cells, symbols = self.values[:, index], self.columns[index].symbols
        return cells if symbols is None else np.array(symbols)[cells.astype(int)]

    def take(self, rows: np.ndarray | slice) -> "Table":
        return Table(self.columns, self.values[rows])

    def select(self, names: Iterable[str]) -> "Table":
        chosen = [self.positions[name] for name in names]
        return Table(tuple(self.columns[index] for index in chosen), self.values[:, chosen])

    def beside(self, other: "Table") -> "Table":
        return Table(self.columns + other.columns, np.hstack([self.values, other.values]))

    def coded_as(self, columns: tuple[Column, ...]) -> np.ndarray:
        """These columns in their order and coding; a symbol that they lack becomes -1."""
        if columns == self.columns:
            return np.require(self.values, np.float32, ["C", "W"])
        missing = [column.name for column in columns if column.name not in self.positions]
        if missing:
            raise ValueError(f"the table lacks the feature {missing[0]}")
        chosen = [self.positions[column.name] for column in columns]
        values = np.require(self.values[:, chosen], np.float32, ["C", "W"])
        for index, (wanted, position) in enumerate(zip(columns, chosen, strict=True)):
            ours = self.columns[position].symbols
            if ours == wanted.symbols:
                continue
            if ours is None or wanted.symbols is None:
                raise ValueError(f"{wanted.name} holds symbols in one table and numbers in another")
            codes = {symbol: code for code, symbol in enumerate(wanted.symbols)}
            recoded = np.array([codes.get(symbol, -1) for symbol in ours])
            values[:, index] = recoded[values[:, index].astype(int)]
        return values
