"""The four findings on a XAdES file."""

from collections.abc import Sequence
from contextlib import suppress

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from formats.messages import msg
from formats.signatures.findings import Examination, Finding, Signer, no, worst, yes
from formats.signatures.sources import TrustSources
from formats.signatures.trust import Judge, unidentified
from formats.signatures.xades.content import Content
from formats.signatures.xades.signature import MAX_PARTS, TOO_MANY, Signature, fingerprint
from formats.signatures.xades.tree import Tree, Unproven


def examine_file(
    upload: bytes,
    versions: Sequence[bytes],
    roots: Sequence[bytes],
    sources: TrustSources,
    earlier: Sequence[bytes],
) -> Examination:
    known = _fingerprints(earlier)
    try:
        tree = Tree(upload)
    except Unproven as unproven:
        return _all(unproven.finding)
    except etree.XMLSyntaxError as error:
        return _all(no(msg("The XML is cut off or damaged at line %(line)s.", line=error.lineno)))
    if len(tree.signatures) > MAX_PARTS:
        return _all(TOO_MANY)
    signatures = [Signature(element, tree) for element in tree.signatures]
    new = [one for one in signatures if fingerprint(one.element) not in known]
    if not new:
        return _all(no(msg("The file holds no new signature.")))
    content, judge = Content(tree, signatures, versions), Judge(roots, sources)
    signers = [_signer(signature, judge) for signature in new]
    return Examination(
        extends=worst(map(content.signs_document, new)),
        only_signatures=content.nothing_else(new),
        intact=worst([yes(msg("Every signature is intact.")), *(one.intact for one in signatures)]),
        trusted=worst(signer.trusted for signer in signers),
        signers=signers,
        evidence=judge.evidence(upload),
    )


def _fingerprints(files: Sequence[bytes]) -> set[bytes]:
    found: set[bytes] = set()
    for data in files:
        # A person may have accepted a file that cannot be read here.
        with suppress(Unproven, etree.XMLSyntaxError):
            found.update(map(fingerprint, Tree(data).signatures))
    return found


def _signer(signature: Signature, judge: Judge) -> Signer:
    claim = signature.claim()
    return judge.signer(claim) if claim else unidentified(signature.intact)


def _all(finding: Finding) -> Examination:
    return Examination(finding, finding, finding, finding, [])
