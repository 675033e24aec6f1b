"""Builds a linear model with binary variables, and hands it to HiGHS."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np


class LinearModel:
    """A model that minimises the sum of its columns' costs. A column is a variable, and a row is a constraint."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.costs: list[float] = []
        self._row_names: list[str] = []
        self._bounds: list[tuple[float, float]] = []
        self._starts = [0]
        self._columns: list[int] = []
        self._factors: list[float] = []

    def column(self, name: str, cost: float = 0.0) -> int:
        """Adds a binary variable, and gives its number."""
        self.names.append(name)
        self.costs.append(cost)
        return len(self.names) - 1

    def row(
        self, name: str, left: Sequence[int], sense: Literal["<=", "=", ">="], right: Sequence[int], constant: int = 0
    ) -> None:
        """Adds a constraint. It compares the sum of `left` with the sum of `right` plus the constant."""
        factors = Counter(left)
        factors.subtract(right)
        self._add_row(name, factors, -np.inf if sense == "<=" else constant, np.inf if sense == ">=" else constant)

    def cap_cost(self, most: float, scale: float) -> None:
        """Rules out every solution that costs more than `most`.

        HiGHS's presolve can use a row like this, but it cannot use a cutoff.
        """
        most /= scale
        factors = {column: min(cost / scale, most + 1) for column, cost in enumerate(self.costs) if cost}
        self._add_row("no_worse", factors, -np.inf, most + 1e-5)

    def _add_row(self, name: str, factors: Mapping[int, float], least: float, most: float) -> None:
        self._row_names.append(name)
        self._bounds.append((least, most))
        self._columns += factors
        self._factors += factors.values()
        self._starts.append(len(self._columns))

    def highs(self, scale: float = 1.0) -> Any:
        """Gives a HiGHS solver that holds this model, with its costs divided by `scale`. The solver prints nothing."""
        import highspy

        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(self.names), len(self._row_names)
        lp.col_names_, lp.row_names_ = self.names, self._row_names
        lp.col_cost_ = np.array(self.costs) / scale
        lp.col_lower_, lp.col_upper_ = np.zeros(len(self.names)), np.ones(len(self.names))
        lp.row_lower_, lp.row_upper_ = np.array(self._bounds, dtype=float).T.copy()
        lp.integrality_ = [highspy.HighsVarType.kInteger] * len(self.names)
        matrix = lp.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = self._starts, self._columns, self._factors
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        if solver.passModel(lp) == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS did not accept the model")
        return solver
