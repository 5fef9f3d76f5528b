from core.models.accounts import Installation, User
from core.models.files import StoredFile
from core.models.jobs import Job

__all__ = ["Installation", "Job", "StoredFile", "User"]
