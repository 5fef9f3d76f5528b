from materials.models.analysis import Analysis
from materials.models.inventory import KINDS, Loan, Material, Scan

__all__ = ["KINDS", "Analysis", "Loan", "Material", "Scan"]
