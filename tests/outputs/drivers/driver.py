"""Evaluates model.py at the point in each file that is named. The other drivers do the same.

A point is the number of elements, the parameters, the state, the increments, the time, a position,
and a value for each entry of the manifold if the model has a start. Each gives seven lines: the
drift, the noise matrix row after row, its product with the increments, the manifold, the fields,
the start and the conditions. A function that the model has not gives an empty line.
"""

import sys

import model
import numpy as np

names, features = sys.argv[1].split(), sys.argv[2].split()
for path in sys.argv[3:]:
    numbers = np.loadtxt(path)
    elements = int(numbers[0])
    ends = np.cumsum([len(names), model.state_count(elements), model.noise_count(elements)])
    values, state, increments, rest = np.split(numbers[1:], ends)
    p = dict(zip(names, values, strict=True))
    t = rest[:1] if "timed" in features else []
    print(*model.drift(state, *t, **p))
    print(*model.noise(state, *t, **p).ravel())
    print(*model.apply_noise(state, increments, *t, **p))
    print(*model.manifold(state, *t, **p))
    print(*(model.field(state, rest[1], *t, **p) if "field" in features else []))
    print(*(model.start(rest[2:], *t, **p) if "start" in features else []))
    print(*(model.conditions(state, *t, **p) if "conditions" in features else []))
