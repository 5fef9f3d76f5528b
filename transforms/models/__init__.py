from transforms.models.bank import BankImport, ControlPoint
from transforms.models.calculations import Calculation, CalculationFile, NamedSystem
from transforms.models.runs import LOCAL, InputFile, Residual, Status, Transformation

__all__ = [
    "LOCAL",
    "BankImport",
    "Calculation",
    "CalculationFile",
    "ControlPoint",
    "InputFile",
    "NamedSystem",
    "Residual",
    "Status",
    "Transformation",
]
