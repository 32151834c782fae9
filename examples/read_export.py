"""An export read back in Python: the data of a moving black hole on a Cartesian grid, as another code would take them.

The Hamiltonian constraint of conformally flat, maximal data is 8 ∇²ψ + ψ⁵ K_ij K^ij = 0, with g_ij = ψ⁴ δ_ij. This
script checks it with fourth-order differences, which know nothing of the grid on which the data were solved.

Run time: seconds. It needs numpy and h5py.
    lobatto solve punctures --out runs/punctures
    lobatto sample runs/punctures --grid=-1:1:41,4:6:41,-1:1:41 --out runs/punctures.h5
    python3 examples/read_export.py runs/punctures.h5
"""
import sys

import h5py
import numpy as np


def tensor(file, name):
    """The symmetric tensor with this name, as an array [i, j, x, y, z]."""
    return np.array([[file[f"{name}_{min(i, j)}{max(i, j)}"][...] for j in "xyz"] for i in "xyz"])


def laplacian(field, spacings):
    """It is valid from the third point in from each side."""
    weights = {-2: -1 / 12, -1: 4 / 3, 0: -5 / 2, 1: 4 / 3, 2: -1 / 12}
    return sum(
        weight * np.roll(field, shift, axis) / spacing**2
        for axis, spacing in enumerate(spacings)
        for shift, weight in weights.items()
    )


with h5py.File(sys.argv[1]) as file:
    spacings = [file[axis][1] - file[axis][0] for axis in "xyz"]
    metric = tensor(file, "g")
    curvature = tensor(file, "K")

psi = metric[0, 0] ** 0.25
source = psi**5 * np.sum(curvature**2, axis=(0, 1)) / psi**8
inside = (slice(2, -2),) * 3
residual = (8 * laplacian(psi, spacings) + source)[inside]
print(f"{psi.size} points; the Hamiltonian constraint is {abs(residual).max() / source[inside].max():.1e} of its source")
