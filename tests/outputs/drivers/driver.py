"""Evaluates model.py at the point in each file that is named. The other drivers do the same.

A point is the number of elements, the parameters, the state and the increments. Each gives four
lines: the drift, the noise matrix row after row, its product with the increments, and the manifold.
"""

import sys

import model
import numpy as np

names = sys.argv[1].split()
for path in sys.argv[2:]:
    numbers = np.loadtxt(path)
    elements = int(numbers[0])
    ends = np.cumsum([len(names), model.state_count(elements), model.noise_count(elements)])
    values, state, increments, _ = np.split(numbers[1:], ends)
    p = dict(zip(names, values, strict=True))
    print(*model.drift(state, **p))
    print(*model.noise(state, **p).ravel())
    print(*model.apply_noise(state, increments, **p))
    print(*model.manifold(state, **p))
