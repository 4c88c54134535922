"""Exact stochastic slow manifolds of SPDEs, lattices and SDE systems.

>>> import slowfold
>>> model = slowfold.derive("x' = -x*y; y' = -y + x^2", order="|s|^6")
>>> model.evolution
{x: -2*x**5 - x**3}

Keywords are the flags of the `slowfold` command. SymPy, NumPy and matplotlib are loaded only when
a result needs them.
"""

from ._api import Limit, derive, from_json, gallery, limit, load, table
from ._errors import Error, InputError, LimitError, Note, NumericalError, VerificationError
from ._model import Model, Table, Verification
from ._native import VERSION as _VERSION
from ._runs import Comparison, Run, Sde, Summary

__version__ = _VERSION

__all__ = [
    "Comparison",
    "Error",
    "InputError",
    "Limit",
    "LimitError",
    "Model",
    "Note",
    "NumericalError",
    "Run",
    "Sde",
    "Summary",
    "Table",
    "Verification",
    "VerificationError",
    "derive",
    "from_json",
    "gallery",
    "limit",
    "load",
    "table",
]

# Tracebacks and pickles then use the public names, which are the ones that last.
for _name in __all__:
    globals()[_name].__module__ = __name__
