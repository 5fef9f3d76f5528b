"""Writing a made-up trusted list, for the demo and the tests."""

import base64
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from lxml import etree  # type: ignore[import-untyped, unused-ignore]
from lxml.builder import ElementMaker  # type: ignore[import-untyped, unused-ignore]
from signxml.signer import XMLSigner

from formats.signatures.list_reading import TSL

#: A code that no country has, so that the made-up list never takes a real one's place.
TERRITORY = "ZZ"

_URI = "http://uri.etsi.org/TrstSvc"
_NAME = "PSIP DEMO - lista zmyślona / made-up list"
_E: Any = ElementMaker(namespace=TSL, nsmap={None: TSL})


def service(kind: str, certificate: bytes, statuses: Sequence[tuple[str, datetime]]) -> Any:
    """An entry of the list. `statuses` have their starting times, and the latest comes first."""

    def standing(status: str, since: datetime) -> list[Any]:
        uses = [
            _E.Extension(
                _E.AdditionalServiceInformation(_E.URI(f"{_URI}/TrustedList/SvcInfoExt/{use}")),
                Critical="true",
            )
            for use in ("ForeSignatures", "ForeSeals")
        ]
        return [
            _E.ServiceTypeIdentifier(f"{_URI}/Svctype/{kind}"),
            _E.ServiceName(_E.Name(_NAME)),
            _E.ServiceDigitalIdentity(
                _E.DigitalId(_E.X509Certificate(base64.b64encode(certificate).decode()))
            ),
            _E.ServiceStatus(f"{_URI}/TrustedList/Svcstatus/{status}"),
            _E.StatusStartingTime(since.isoformat()),
            _E.ServiceInformationExtensions(*uses),
        ]

    history = [_E.ServiceHistoryInstance(*standing(*one)) for one in statuses[1:]]
    return _E.TSPService(
        _E.ServiceInformation(*standing(*statuses[0])), _E.ServiceHistory(*history)
    )


def signed_list(
    services: Sequence[Any],
    number: int,
    period: tuple[datetime, datetime],
    key: Any,
    certificate: Any,
) -> bytes:
    """`period` runs from the list's issue to its next update."""
    root = _E.TrustServiceStatusList(
        _E.SchemeInformation(
            _E.TSLSequenceNumber(str(number)),
            _E.SchemeOperatorName(_E.Name(_NAME)),
            _E.SchemeTerritory(TERRITORY),
            _E.ListIssueDateTime(period[0].isoformat()),
            _E.NextUpdate(_E.dateTime(period[1].isoformat())),
        ),
        _E.TrustServiceProviderList(_E.TrustServiceProvider(_E.TSPServices(*services))),
    )
    signer = XMLSigner(
        signature_algorithm="ecdsa-sha256", c14n_algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"
    )
    return etree.tostring(signer.sign(root, key=key, cert=[certificate]), encoding="UTF-8")
