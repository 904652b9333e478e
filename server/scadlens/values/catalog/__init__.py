"""The one table of built-ins, for findings, hover, signature help and completion."""

from scadlens.values.catalog import control, operations, shapes
from scadlens.values.catalog.entries import Builtin, Parameter, Variable
from scadlens.values.catalog.functions import FUNCTIONS
from scadlens.values.catalog.variables import VARIABLES

__all__ = ["FUNCTIONS", "MODULES", "VARIABLES", "Builtin", "Parameter", "Variable"]

MODULES = {
    module.name: module for module in (*shapes.MODULES, *operations.MODULES, *control.MODULES)
}
