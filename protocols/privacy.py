"""Personal data is for its authors and the county's staff, and each look at it is recorded."""

from auditlog.signals import accessed
from django.core.exceptions import PermissionDenied

from projects.access import Access
from projects.roles import Right
from protocols.models import Comparison, Protocol

Holder = Protocol | Comparison


def is_author(access: Access, record: Holder) -> bool:
    return (
        access.contractor is not None
        and access.contractor.pk == record.contractor_id
        and record.written_by(access.user)
    )


def may_see(access: Access, record: Holder) -> bool:
    return Right.READ_PERSONAL_DATA in access.rights or is_author(access, record)


def reveal(access: Access, record: Holder) -> None:
    """Call this before personal data leaves the server, in any form."""
    if not may_see(access, record):
        raise PermissionDenied
    accessed.send(type(record), instance=record)
