"""Dense arrays in which each of the paper's indices has its own axis, so that formulas broadcast.

Regions lie along z and zj, with SUPRA last. Agents lie along ag and agj: a government that levies
a tax or spends is on agj, as is the payer of a transfer. A flow that does not exist is 0.
"""

import numpy as np

AXES = ("i", "ij", "j", "a", "ag", "agj", "z", "zj")


def S(array, indices):
    """The sum over some indices."""
    return array.sum(tuple(AXES.index(index) for index in indices.split()), keepdims=True)


def product(array, index):
    return array.prod(AXES.index(index), keepdims=True)


def swap(array, *pairs):
    """Exchange indices: `swap(W, "z zj")` is the wage of region zj."""
    for pair in pairs:
        array = array.swapaxes(*map(AXES.index, pair.split()))
    return array


def along(index, values):
    return np.reshape(values, [-1 if axis == index else 1 for axis in AXES])


def only(condition, array):
    """The array where the condition holds or is not zero, and 0 elsewhere."""
    return np.where(condition, array, 0.0)


def ratio(numerator, denominator):
    return only(denominator, numerator / denominator)


def dense(series, indices, labels, absent=0.0):
    """A Series with one index level for each of `indices`, as an array."""
    shape = [len(labels[axis]) if axis in indices else 1 for axis in AXES]
    array = np.full(shape, absent)
    for key, value in series.items():
        key = key if isinstance(key, tuple) else (key,)
        at = {axis: labels[axis].index(label) for axis, label in zip(indices, key, strict=False)}
        array[tuple(at.get(axis, 0) for axis in AXES)] = value
    return array
