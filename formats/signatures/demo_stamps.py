"""A made-up time-stamp authority, for the demo and the tests."""

import hashlib
import secrets
from datetime import UTC, datetime

from asn1crypto import cms, tsp, x509  # type: ignore[import-untyped]
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from pyhanko.sign.timestamps import TimeStamper


class DemoStamper(TimeStamper):
    """Stamps with the time `at`, or with the present. pyHanko's signers take it as it is."""

    def __init__(
        self, key: ec.EllipticCurvePrivateKey, certificate: bytes, at: datetime | None = None
    ) -> None:
        super().__init__(include_nonce=False)
        self._key, self._certificate, self._at = key, x509.Certificate.load(certificate), at

    def stamp(self, data: bytes) -> bytes:
        """An RFC 3161 token for these bytes."""
        imprint = {
            "hash_algorithm": {"algorithm": "sha256"},
            "hashed_message": hashlib.sha256(data).digest(),
        }
        return bytes(self._token(tsp.MessageImprint(imprint)).dump())

    async def async_request_tsa_response(self, req: tsp.TimeStampReq) -> tsp.TimeStampResp:
        token = self._token(req["message_imprint"])
        return tsp.TimeStampResp({"status": {"status": "granted"}, "time_stamp_token": token})

    def _token(self, imprint: tsp.MessageImprint) -> cms.ContentInfo:
        info = tsp.TSTInfo(
            {
                "version": "v1",
                "policy": "2.999.1",  # The arc that is reserved for examples.
                "message_imprint": imprint,
                "serial_number": secrets.randbits(63),
                "gen_time": self._at or datetime.now(UTC),
            }
        )
        content = {
            "version": "v3",
            "digest_algorithms": [{"algorithm": "sha256"}],
            "encap_content_info": {"content_type": "tst_info", "content": info},
            "certificates": [self._certificate],
            "signer_infos": [self._signer_info(info.dump())],
        }
        return cms.ContentInfo({"content_type": "signed_data", "content": content})

    def _signer_info(self, content: bytes) -> cms.SignerInfo:
        own = self._certificate
        attributes = cms.CMSAttributes(
            [
                {"type": "content_type", "values": ["tst_info"]},
                {"type": "message_digest", "values": [hashlib.sha256(content).digest()]},
                {
                    "type": "signing_certificate_v2",
                    "values": [{"certs": [{"cert_hash": own.sha256}]}],
                },
            ]
        )
        identifier = {"issuer": own.issuer, "serial_number": own.serial_number}
        return cms.SignerInfo(
            {
                "version": "v1",
                "sid": {"issuer_and_serial_number": identifier},
                "digest_algorithm": {"algorithm": "sha256"},
                "signed_attrs": attributes,
                "signature_algorithm": {"algorithm": "sha256_ecdsa"},
                "signature": self._key.sign(attributes.dump(), ec.ECDSA(hashes.SHA256())),
            }
        )
