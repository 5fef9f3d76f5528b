"""A country's list of qualified trust services, reduced to what judging a signature needs."""

import base64
import json
import zlib
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

#: The kinds of service that are kept: issuers of qualified certificates, and of time stamps.
ISSUER, STAMPER = "CA/QC", "TSA/QTST"
#: Kept only to check the revocation lists that it signs. What it issues is not thereby trusted.
NATIONAL_ROOT = "NationalRootCA-QC"

#: The last three are what "granted" was called before July 2016.
_IN_FORCE = {"granted", "undersupervision", "supervisionincessation", "accredited"}


@dataclass(frozen=True)
class Period:
    """A service's standing from `since` until its next period. Names are the ends of ETSI's URIs."""

    #: In ISO 8601.
    since: str
    kind: str
    status: str
    #: What its certificates are for, such as "ForeSignatures".
    uses: list[str]
    #: Each has `qualifiers`, which apply to the certificates that meet its `criteria`.
    rules: list[dict[str, Any]]
    #: False if the entry has a critical extension that is not known here.
    understood: bool = True


@dataclass(frozen=True)
class Service:
    name: str
    #: In Base64, as the list has them.
    certificates: list[str]
    periods: list[Period]

    def ders(self) -> list[bytes]:
        return [base64.b64decode(text) for text in self.certificates]

    def offers(self, kind: str) -> bool:
        return any(period.kind == kind for period in self.periods)

    def in_force(self, kind: str, moment: datetime) -> Period | None:
        """Its standing at that moment, if it was then a qualified service of that kind."""
        begun = [one for one in self.periods if datetime.fromisoformat(one.since) <= moment]
        period = max(begun, key=lambda one: datetime.fromisoformat(one.since), default=None)
        return period if period and period.kind == kind and period.status in _IN_FORCE else None


@dataclass(frozen=True)
class TrustedList:
    territory: str
    operator: str
    number: int
    #: Both in ISO 8601. A list that will never be updated again has no `next_update`.
    issued: str
    next_update: str
    #: The name and the SHA-256 fingerprint of the certificate that signed the list.
    signer: str
    fingerprint: str
    #: Of the published file.
    sha256: str
    services: list[Service]

    def overdue(self, moment: datetime) -> bool:
        return not self.next_update or datetime.fromisoformat(self.next_update) < moment

    def dump(self) -> bytes:
        return zlib.compress(json.dumps(asdict(self), sort_keys=True).encode())


@lru_cache(maxsize=8)
def load_list(data: bytes) -> TrustedList:
    """The reverse of `TrustedList.dump`."""
    values = json.loads(zlib.decompress(data))
    services = [
        Service(one["name"], one["certificates"], [Period(**period) for period in one["periods"]])
        for one in values.pop("services")
    ]
    return TrustedList(**values, services=services)
