"""Whether the signatures of a XAdES file sign the document, and whether anything else is there."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from formats.messages import msg
from formats.signatures.findings import Finding, no, unknown, worst, yes
from formats.signatures.xades.references import Reference
from formats.signatures.xades.signature import Signature
from formats.signatures.xades.tree import (
    DS,
    XADES,
    Element,
    Tree,
    Unproven,
    bytes_of,
    children,
    text_of,
    unsupported,
    with_text,
)

_SAME = yes(msg("What is signed is the document, byte for byte."))
_OTHER = no(
    msg("This signs another file: neither the issued document nor its latest signed version.")
)
_SIGNS_MORE = unknown(msg("The signature also covers something other than the document."))
_HOLDS_MORE = unknown(msg("The file also holds something that no signature covers."))
#: How "%PDF" begins in base64.
_PDF = "JVBER"
_SIGNATURE_PARTS = {f"{DS}{name}" for name in ("SignedInfo", "SignatureValue", "KeyInfo")}


class Content:
    """`versions` are the bytes that may be signed."""

    def __init__(
        self, tree: Tree, signatures: Sequence[Signature], versions: Sequence[bytes]
    ) -> None:
        self._tree, self._signatures = tree, signatures
        self._versions = {version for version in versions if version}
        self._by_value: dict[Element | None, Signature] = {
            value: signature
            for signature in signatures
            for value in signature.element.findall(f"{DS}SignatureValue")
        }

    def signs_document(self, signature: Signature) -> Finding:
        chain = self._with_countersigned(signature)
        references = [reference for one in chain for reference in one.references]
        if any(map(self._is_document, references)):
            return _SAME
        if unfollowed := [finding for one in chain for finding in one.unfollowed]:
            return _OTHER if self._holds_only_another_pdf() else worst(unfollowed)
        for target in (reference.target for reference in references):
            if target is not None and next(target.iter(f"{DS}Manifest"), None) is not None:
                return unsupported("Manifest").finding
        return _OTHER

    def nothing_else(self, new: Sequence[Signature]) -> Finding:
        """A reader of the file must not be shown anything as signed but the document."""
        for signature in new:
            for one in self._with_countersigned(signature):
                if one.unfollowed:
                    return unknown(worst(one.unfollowed).detail)
                if not all(map(self._is_only_document, one.references)):
                    return _SIGNS_MORE
        signed = {reference.target for one in self._signatures for reference in one.references}
        if not all(_is_covered(part, signed) for part in self._parts()):
            return _HOLDS_MORE
        return yes(msg("The file signs the document and nothing else."))

    def _with_countersigned(self, signature: Signature) -> list[Signature]:
        """A countersignature signs another's value, and through it all that the other signs."""
        chain = [signature]
        for one in chain:
            for reference in one.references:
                if (other := self._by_value.get(reference.target)) and other not in chain:
                    chain.append(other)
        return chain

    def _is_document(self, reference: Reference) -> bool:
        if reference.target is None or reference.text_only:
            return any(map(reference.digest.fits, self._versions))
        return any(map(self._holds_document, with_text(reference.target)))

    def _is_only_document(self, reference: Reference) -> bool:
        target = reference.target
        if target in self._by_value:
            return True
        if target is None or reference.text_only:
            return self._is_document(reference)
        # gov.pl's wrapper describes itself outside its body. Words in the body make it a letter,
        # whose author need not agree with what is attached.
        bodies = target.findall("{*}TrescDokumentu") or [target]
        parts = [part for body in bodies for part in with_text(body)]
        attached = target.iter("{*}DaneZalacznika")
        return bool(parts) and all(map(self._holds_document, {*parts, *attached}))

    def _holds_document(self, element: Element) -> bool:
        with suppress(Unproven):
            return not children(element) and bytes_of(element) in self._versions
        return False

    def _holds_only_another_pdf(self) -> bool:
        """A person should not be asked about an unknown transform of another document."""
        pdfs = [part for part in self._parts() if text_of(part).lstrip().startswith(_PDF)]
        return bool(pdfs) and not any(map(self._holds_document, pdfs))

    def _parts(self) -> Iterator[Element]:
        """All that the file holds besides the signatures' own machinery."""
        yield from with_text(self._tree.root)
        for signature in self._tree.signatures:
            for child in children(signature):
                if child.tag not in _SIGNATURE_PARTS:
                    yield from (part for part in with_text(child) if not _is_property(part, child))


def _is_property(part: Element, holder: Element) -> bool:
    properties = holder.find(f"{XADES}QualifyingProperties")
    return properties in part.iterancestors()


def _is_covered(part: Element, signed: set[Element | None]) -> bool:
    """A reference to a wrapper is not taken to cover what lies inside a signature in it."""
    for element in (part, *part.iterancestors()):
        if element in signed:
            return True
        if element.tag == f"{DS}Signature":
            break
    return False
