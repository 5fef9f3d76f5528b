from core.models.accounts import Installation, TokenDates, User
from core.models.files import StoredFile
from core.models.jobs import Job, Pulse
from core.models.reference import ReferenceChange, ReferenceItem, ReferenceUpload
from core.models.temporary import TemporaryFile
from core.models.trust import TrustedRoot

__all__ = [
    "Installation",
    "Job",
    "Pulse",
    "ReferenceChange",
    "ReferenceItem",
    "ReferenceUpload",
    "StoredFile",
    "TemporaryFile",
    "TokenDates",
    "TrustedRoot",
    "User",
]
