"""Each tool's form, and how the worker calls the tool. Pages and the API validate with the same form."""

from transforms.calculators.base import MAX_POINTS, Calculator, Inputs
from transforms.calculators.drawing import Drawing
from transforms.calculators.levelling import Levelling
from transforms.calculators.local_fit import LocalFit
from transforms.calculators.source_data import DoubleEntry, Existing, Observations
from transforms.models import Calculation

__all__ = [
    "CALCULATORS",
    "MAX_POINTS",
    "Calculator",
    "DoubleEntry",
    "Drawing",
    "Existing",
    "Inputs",
    "Levelling",
    "LocalFit",
    "Observations",
]

CALCULATORS: dict[str, type[Calculator]] = {
    Calculation.Tool.LOCAL_FIT: LocalFit,
    Calculation.Tool.DRAWING: Drawing,
    Calculation.Tool.DOUBLE_ENTRY: DoubleEntry,
    Calculation.Tool.OBSERVATIONS: Observations,
    Calculation.Tool.EXISTING: Existing,
    Calculation.Tool.LEVELLING: Levelling,
}
