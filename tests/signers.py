"""What other programs do to an issued PDF: sign it, and edit it."""

from io import BytesIO
from uuid import uuid4

from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.fields import SigFieldSpec, SigSeedSubFilter
from pyhanko.sign.signers import PdfSignatureMetadata, sign_pdf

from formats.signatures.runtime import run_pyhanko
from formats.signatures.signing import load_signer

#: The common name of the seal of podpis zaufany, and its Reason for a made-up person.
SEAL = "Minister do spraw informatyzacji - pieczęć podpisu zaufanego"
SEAL_REASON = (
    "Opatrzono pieczęcią ministra właściwego do spraw informatyzacji w imieniu: "
    "OSOBA ZMYŚLONA, PESEL: 00000000000, PZ ID: zmyslony-login"
)
BLOT = b"0 0 0 rg 50 600 300 150 re f"


def sign_externally(pdf, pkcs12, password, *, reason=None, box=None) -> bytes:
    """Sign as a card's software would, in a new field; `box` gives it a visible stamp."""
    name = f"Podpis-{uuid4().hex[:8]}"
    metadata = PdfSignatureMetadata(name, reason=reason, subfilter=SigSeedSubFilter.PADES)
    signer = load_signer(pkcs12, password)
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    field = SigFieldSpec(name, box=box)
    return run_pyhanko(lambda: sign_pdf(writer, metadata, signer, new_field_spec=field).getvalue())


def edit(pdf) -> bytes:
    """Paint over part of the first page in an incremental update."""
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    writer.add_stream_to_page(0, writer.add_object(generic.StreamObject(stream_data=BLOT)))
    return written(writer)


def written(writer) -> bytes:
    output = BytesIO()
    writer.write(output)
    return output.getvalue()
