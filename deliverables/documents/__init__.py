"""The protocols of control, acceptance and hand-over."""

from deliverables.documents.handover import MAX_MEMBERS, HandOverProtocol
from deliverables.documents.review import AcceptanceProtocol, ControlProtocol
from deliverables.documents.rounds import RoundProtocol, RoundRequest, subject_of
from deliverables.documents.stages import StageProtocol, StageRequest

__all__ = [
    "MAX_MEMBERS",
    "AcceptanceProtocol",
    "ControlProtocol",
    "HandOverProtocol",
    "RoundProtocol",
    "RoundRequest",
    "StageProtocol",
    "StageRequest",
    "subject_of",
]
