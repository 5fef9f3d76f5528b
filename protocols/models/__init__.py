from protocols.models.findings import Comparison, ComparisonFile, Finding
from protocols.models.ownerless import Attachment, Declarant, Protocol

__all__ = ["Attachment", "Comparison", "ComparisonFile", "Declarant", "Finding", "Protocol"]
