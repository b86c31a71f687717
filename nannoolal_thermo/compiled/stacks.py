"""Linear algebra on stacks of small matrices, which NumPy has and numba lacks.

A stack of one serves for every matrix of another. numba does broadcast over three axes, but takes
seconds to compile each such expression, so kernels use `scaled` instead.
"""

from functools import cache

import numpy as np

from nannoolal_thermo.compiled.kernels import primitive


def _row_sums(values: np.ndarray) -> np.ndarray:
    found, width = np.empty(values.shape[:-1]), values.shape[-1]
    flat, sums = np.ascontiguousarray(values).reshape(-1, width), found.reshape(-1)
    for row in range(len(flat)):
        total = 0.0
        for k in range(width):
            total += flat[row, k]
        sums[row] = total
    return found


@primitive(_row_sums)
def row_sums(values: np.ndarray) -> np.ndarray:
    """Along the last axis."""
    return np.add.reduce(values, -1)


def _row_maxima(values: np.ndarray) -> np.ndarray:
    found = np.empty(len(values))
    for row in range(len(values)):
        found[row] = values[row].max()
    return found


@primitive(_row_maxima)
def row_maxima(values: np.ndarray) -> np.ndarray:
    """Of a matrix."""
    return np.maximum.reduce(values, -1)


def _row_argmaxima(values: np.ndarray) -> np.ndarray:
    found = np.empty(len(values), np.int64)
    for row in range(len(values)):
        found[row] = values[row].argmax()
    return found


@primitive(_row_argmaxima)
def row_argmaxima(values: np.ndarray) -> np.ndarray:
    """Where the `row_maxima` are."""
    return values.argmax(-1)


def _scaled(matrices: np.ndarray, columns: np.ndarray) -> np.ndarray:
    found = np.empty((len(columns), matrices.shape[1], matrices.shape[2]))
    for m in range(len(found)):
        own = m % len(matrices)
        for i in range(found.shape[1]):
            for j in range(found.shape[2]):
                found[m, i, j] = matrices[own, i, j] * columns[m, j]
    return found


@primitive(_scaled)
def scaled(matrices: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Each matrix with its columns multiplied by a row of `columns`."""
    return matrices * columns[:, None, :]


def _applied(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    found = np.empty((len(vectors), matrices.shape[1]))
    for m in range(len(found)):
        own = m % len(matrices)
        for i in range(found.shape[1]):
            total = 0.0
            for j in range(matrices.shape[2]):
                total += matrices[own, i, j] * vectors[m, j]
            found[m, i] = total
    return found


@primitive(_applied)
def applied(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Each matrix times a row of `vectors`."""
    return (matrices @ vectors[:, :, None])[:, :, 0]


def _products(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    found = np.zeros((max(len(left), len(right)), left.shape[1], right.shape[2]))
    for m in range(len(found)):
        a, b, c = left[m % len(left)], right[m % len(right)], found[m]
        for i in range(a.shape[0]):
            for k in range(a.shape[1]):
                factor = a[i, k]
                for j in range(b.shape[1]):
                    c[i, j] += factor * b[k, j]
    return found


@primitive(_products)
def products(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The matrix products of two stacks."""
    return left @ right


def _solve_each(matrices: np.ndarray, diagonals: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """Gauss's elimination, with partial pivoting."""
    count, n, k = len(matrices), matrices.shape[1], sides.shape[2]
    width = (n + k + 3) // 4 * 4  # whole rows of whole vectors are quicker than a triangle
    found, work = np.zeros((count, n, k)), np.zeros((n, width))
    pivot_row = np.empty(width)
    for m in range(count):
        if not sides[m % len(sides)].any():
            continue
        for i in range(n):
            for j in range(n):
                work[i, j] = matrices[m, i, j]
            work[i, i] += diagonals[m, i]
            for j in range(k):
                work[i, n + j] = sides[m % len(sides), i, j]
        for column in range(n):
            best = column
            for i in range(column + 1, n):
                if abs(work[i, column]) > abs(work[best, column]):
                    best = i
            scale = 1 / work[best, column]
            for j in range(width):
                pivot_row[j] = work[best, j] * scale
                work[best, j] = work[column, j]
                work[column, j] = pivot_row[j]
            for i in range(column + 1, n):
                factor = work[i, column]
                for j in range(width):
                    work[i, j] -= factor * pivot_row[j]
        for j in range(k):
            for i in range(n - 1, -1, -1):
                total = work[i, n + j]
                for later in range(i + 1, n):
                    total -= work[i, later] * pivot_row[later]
                found[m, i, j] = pivot_row[i] = total
    return found


@cache
def _identity(size: int) -> np.ndarray:
    return np.eye(size)


@primitive(_solve_each)
def solve_each(matrices: np.ndarray, diagonals: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """X of (matrix + diag(diagonal)) X = sides, for each. A singular one gives no finite X."""
    try:
        return np.linalg.solve(
            matrices + diagonals[:, :, None] * _identity(diagonals.shape[1]), sides
        )
    except np.linalg.LinAlgError:
        return np.full((len(matrices), *sides.shape[1:]), np.nan)


def _least_eigenvalues(matrices: np.ndarray) -> np.ndarray:
    found = np.full(len(matrices), np.nan)
    for m in range(len(matrices)):
        if np.isfinite(matrices[m].sum()):
            found[m] = np.linalg.eigvalsh(matrices[m])[0]
    return found


@primitive(_least_eigenvalues)
def least_eigenvalues(matrices: np.ndarray) -> np.ndarray:
    """Of symmetric matrices."""
    return np.linalg.eigvalsh(matrices)[:, 0]
