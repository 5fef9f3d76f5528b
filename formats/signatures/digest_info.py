"""Checking an RSA signature whose hash is labelled as podpis zaufany labels it.

RFC 8017 puts a NULL after the hash's name. gov.pl leaves it out, which common libraries refuse.
"""

import hashlib

from asn1crypto import algos, keys  # type: ignore[import-untyped]
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.hazmat.primitives.serialization import load_der_public_key
from pyhanko_certvalidator.sig_validate import (
    DEFAULT_VALIDATION_CONTEXT,
    DefaultSignatureValidator,
    SignatureValidationContext,
)

_SHA256_WITHOUT_NULL = bytes.fromhex("302f300b06096086480165030402010420")


class EitherDigestInfo(DefaultSignatureValidator):
    """Accepts one more block, compared whole: parsing it loosely would let it be forged."""

    def validate_signature(
        self,
        signature: bytes,
        signed_data: bytes,
        public_key_info: keys.PublicKeyInfo,
        signature_algorithm: algos.SignedDigestAlgorithm,
        context: SignatureValidationContext = DEFAULT_VALIDATION_CONTEXT,
    ) -> None:
        try:
            super().validate_signature(
                signature, signed_data, public_key_info, signature_algorithm, context
            )
        except InvalidSignature:
            if (
                public_key_info.algorithm != "rsa"
                or signature_algorithm["algorithm"].native not in ("sha256_rsa", "rsassa_pkcs1v15")
                or context.contextual_md_algorithm != "sha256"
            ):
                raise
            key = load_der_public_key(public_key_info.dump())
            assert isinstance(key, rsa.RSAPublicKey)
            digest = signed_data if context.prehashed else hashlib.sha256(signed_data).digest()
            if len(signature) != (key.key_size + 7) // 8:
                raise
            block = key.recover_data_from_signature(signature, padding.PKCS1v15(), None)
            if block != _SHA256_WITHOUT_NULL + digest:
                raise
