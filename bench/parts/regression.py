"""Logistic regression by Newton's method, in plain Python so that a fit needs nothing installed."""

import math
from operator import mul

# Draws each weight a little towards 0, which keeps features that say the same from cancelling out.
RIDGE = 1.0
ROUNDS = 9


def solve(matrix: list[list[float]], vector: list[float]) -> list[float]:
    """Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting."""
    rows = [[*row, value] for row, value in zip(matrix, vector, strict=True)]
    for column in range(len(rows)):
        pivot = [value / rows[column][column] for value in rows[column]]
        rows = [[a - row[column] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[column] = pivot
    return [row[-1] for row in rows]


def predict(weights: list[float], features: list[float]) -> float:
    """The first weight is the base."""
    return 1 / (1 + math.exp(-weights[0] - math.fsum(map(mul, weights[1:], features))))


def fit(rows: list[list[float]], answers: list[bool]) -> list[float]:
    columns = [[1.0] * len(rows), *map(list, zip(*rows, strict=True))]
    ridges = [0.0] + [RIDGE] * len(rows[0])
    weights = [0.0] * len(columns)
    for _ in range(ROUNDS):
        guesses = [predict(weights, row) for row in rows]
        errors = [answer - guess for answer, guess in zip(answers, guesses, strict=True)]
        spreads = [guess * (1 - guess) for guess in guesses]
        slope, curvature = [], []
        for position, column in enumerate(columns):
            slope.append(math.fsum(map(mul, column, errors)) - ridges[position] * weights[position])
            spread = list(map(mul, column, spreads))
            curvature.append([math.fsum(map(mul, spread, other)) for other in columns])
            curvature[position][position] += ridges[position]
        weights = [a + b for a, b in zip(weights, solve(curvature, slope), strict=True)]
    return weights


def area_under_curve(guesses: list[float], answers: list[bool]) -> float:
    """How often a true case has a higher guess than a false one."""
    ordered = [answer for _, answer in sorted(zip(guesses, answers, strict=True))]
    true = sum(ordered)
    ranks = sum(rank for rank, answer in enumerate(ordered, 1) if answer)
    return (ranks - true * (true + 1) / 2) / (true * (len(ordered) - true))
