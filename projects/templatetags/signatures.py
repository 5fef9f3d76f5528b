"""Tags and filters that show signatures."""

from django import template

from projects.access import Access
from projects.models import Signature
from projects.services.signature_review import why_final
from projects.signatures import judging, summary, turns

register = template.Library()
register.filter(judging.objections)
register.filter("checks", summary.checks)
register.filter("signers", summary.signers)


@register.filter
def may_examine_again(access: Access, signature: Signature) -> bool:
    return why_final(signature) is None and turns.may_examine_again(access, signature)
