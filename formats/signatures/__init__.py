"""PAdES signatures: preparing a PDF for them, making them, and examining a signed upload.

Nothing here uses a network. pyHanko and pikepdf are slow to import and most processes never sign,
so they are imported on first use.
"""

import warnings

from formats.signatures.as_issued import keep_certificates_as_read
from formats.signatures.certificates import Certificate, read_certificates
from formats.signatures.examination import examine
from formats.signatures.fields import add_signature_fields
from formats.signatures.findings import (
    Answer,
    Check,
    CheckState,
    Examination,
    Finding,
    Level,
    Signer,
)
from formats.signatures.signing import Caption, sign_with_pkcs12
from formats.signatures.sources import TrustSources
from formats.signatures.xades import is_xades

__all__ = [
    "Answer",
    "Caption",
    "Certificate",
    "Check",
    "CheckState",
    "Examination",
    "Finding",
    "Level",
    "Signer",
    "TrustSources",
    "add_signature_fields",
    "examine",
    "is_xades",
    "read_certificates",
    "sign_with_pkcs12",
]

keep_certificates_as_read()
# pyHanko imports DSA, whether or not a file uses it; the user can do nothing about that.
warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")
