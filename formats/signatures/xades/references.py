"""What a signature's references point at, and whether that still has the signed digest.

signxml's own walk is not used: it refuses a reference without a URI, which XAdES allows, and
passes over the transforms that it does not know.
"""

import re
from dataclasses import dataclass

from cryptography.hazmat.primitives.hashes import Hash
from signxml.algorithms import DigestAlgorithm, digest_algorithm_implementations

from formats.messages import msg
from formats.signatures.findings import no
from formats.signatures.xades.tree import (
    CANONICAL_FORMS,
    DS,
    Element,
    Tree,
    Unproven,
    bytes_of,
    canonical,
    children,
    only,
    text_of,
    unsupported,
)

_BASE64 = "http://www.w3.org/2000/09/xmldsig#base64"
_ENVELOPED = "http://www.w3.org/2000/09/xmldsig#enveloped-signature"
_XPATH = "http://www.w3.org/TR/1999/REC-xpath-19991116"
_OUTSIDE_SIGNATURES = re.compile(r"not\(ancestor-or-self::([\w.-]+):Signature\)")
_DIGESTS = {algorithm.value: algorithm for algorithm in DigestAlgorithm}


@dataclass(frozen=True)
class Digest:
    algorithm: DigestAlgorithm
    value: bytes

    @classmethod
    def stated_in(cls, parent: Element) -> "Digest":
        name = only(parent, f"{DS}DigestMethod").get("Algorithm", "")
        if name not in _DIGESTS:
            raise unsupported(name)
        return cls(_DIGESTS[name], bytes_of(only(parent, f"{DS}DigestValue")))

    @property
    def weak(self) -> bool:
        return self.algorithm is DigestAlgorithm.SHA1

    def fits(self, data: bytes) -> bool:
        digest = Hash(digest_algorithm_implementations[self.algorithm]())
        digest.update(data)
        return digest.finalize() == self.value


@dataclass(frozen=True)
class Reference:
    digest: Digest
    #: The part of this file that has the digest. None for a file outside it.
    target: Element | None
    #: Whether only the target's text is signed, as base64, and not its elements.
    text_only: bool = False


def follow(reference: Element, signature: Element, tree: Tree) -> Reference:
    """Raises `Unproven` unless the reference is to another file, or to a part that is unchanged."""
    digest, uri = Digest.stated_in(reference), reference.get("URI")
    transforms = reference.findall(f"{DS}Transforms/{DS}Transform")
    names = [transform.get("Algorithm", "") for transform in transforms]
    if uri is None or uri[:1] not in ("", "#"):
        if names:
            raise unsupported(names[0])
        return Reference(digest, None)
    if uri.startswith("#xpointer("):
        raise unsupported("XPointer")
    target = tree.named(uri[1:]) if uri else tree.root
    if names == [_BASE64]:
        signed = bytes_of(target)
    else:
        signed = _canonical(target, transforms, signature, whole=not uri)
    if not digest.fits(signed):
        raise Unproven(no(msg("A signed part of the file was changed after signing.")))
    return Reference(digest, target, names == [_BASE64])


def _canonical(
    target: Element, transforms: list[Element], signature: Element, *, whole: bool
) -> bytes:
    """Only leaving out the signature, or all of them, and then one canonical form are applied."""
    rest, form = list(transforms), None
    without: list[Element] = []
    if rest and rest[0].get("Algorithm") == _ENVELOPED and not children(rest[0]):
        without = [signature]
        del rest[0]
    elif rest and whole and _leaves_out_every_signature(rest[0]):
        without = list(target.iter(f"{DS}Signature"))
        del rest[0]
    if rest and rest[0].get("Algorithm") in CANONICAL_FORMS:
        form = rest.pop(0)
    if rest:
        raise unsupported(rest[0].get("Algorithm"))
    return canonical(target, form, whole=whole, without=without)


def _leaves_out_every_signature(transform: Element) -> bool:
    """One XPath filter is known by its text, and is not run."""
    parts = children(transform)
    if transform.get("Algorithm") != _XPATH or [one.tag for one in parts] != [f"{DS}XPath"]:
        return False
    match = None if len(parts[0]) else _OUTSIDE_SIGNATURES.fullmatch(text_of(parts[0]).strip())
    return match is not None and parts[0].nsmap.get(match[1]) == DS.strip("{}")
