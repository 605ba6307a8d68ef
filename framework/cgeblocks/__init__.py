"""Computable general equilibrium models, assembled from plugins.

Everything public is named here. Names load on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._algebra.array import TOTAL as TOTAL
    from ._algebra.array import Array as Array
    from ._algebra.nest import Nest as Nest
    from ._data.grid import Grid as Grid
    from ._data.grid import read_grids as read_grids
    from ._data.inputs import Data as Data
    from ._data.sam import Sam as Sam
    from ._data.tables import Table as Table
    from ._data.tables import read_table as read_table
    from ._errors import CgeError as CgeError
    from ._errors import CgeWarning as CgeWarning
    from ._errors import ConfigError as ConfigError
    from ._errors import DataError as DataError
    from ._errors import ModelError as ModelError
    from ._errors import SolveError as SolveError
    from ._errors import suggest as suggest
    from ._hooks import hookimpl as hookimpl
    from ._model.choices import Choices as Choices
    from ._model.scope import Scope as Scope
    from ._records import Assumption as Assumption
    from ._records import Definition as Definition
    from ._records import Equation as Equation
    from ._records import Formula as Formula
    from ._records import Headline as Headline
    from ._records import Identity as Identity
    from ._records import Limit as Limit
    from ._records import Option as Option
    from ._records import Options as Options
    from ._records import Parameter as Parameter
    from ._records import Payment as Payment
    from ._records import Records as Records
    from ._records import Step as Step
    from ._records import Sum as Sum
    from ._records import Swap as Swap
    from ._records import Term as Term
    from ._records import Variable as Variable
    from ._run.model import Model as Model
    from ._run.model import run as run
    from ._run.results import Results as Results
    from ._run.storage import load_results as load_results

_PUBLIC = {
    "._algebra.array": "Array TOTAL",
    "._algebra.nest": "Nest",
    "._data.grid": "Grid read_grids",
    "._data.inputs": "Data",
    "._data.sam": "Sam",
    "._data.tables": "Table read_table",
    "._errors": "CgeError CgeWarning ConfigError DataError ModelError SolveError suggest",
    "._hooks": "hookimpl",
    "._model.choices": "Choices",
    "._model.scope": "Scope",
    "._records": "Assumption Definition Equation Formula Headline Identity Limit Option Options "
    "Parameter Payment Records Step Sum Swap Term Variable",
    "._run.model": "Model run",
    "._run.results": "Results",
    "._run.storage": "load_results",
}
_HOME = {name: module for module, names in _PUBLIC.items() for name in names.split()}

if not TYPE_CHECKING:
    __all__ = sorted(_HOME)

    def __getattr__(name: str) -> Any:
        if name not in _HOME:
            raise AttributeError(f"module 'cgeblocks' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(_HOME[name], __name__), name)
        return value

    def __dir__() -> list[str]:
        return __all__
