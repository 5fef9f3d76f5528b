"""Trying a key file before anything is signed with it."""

from formats.signatures.signing import load_signer


def check_pkcs12(pkcs12: bytes, password: str) -> None:
    """Refuse a wrong password, or a key that cannot sign. The key itself is not handed back."""
    load_signer(pkcs12, password)
