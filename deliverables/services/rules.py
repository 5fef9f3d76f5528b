"""How strictly a project's GML is checked: its set of severities, and its choices for single rules."""

from collections.abc import Mapping

from django.db import transaction

from core.models import User
from core.services import records
from deliverables.checks.rules import RULES
from deliverables.checks.severities import of_rule
from deliverables.models import RuleSetting
from deliverables.models.profile import RuleProfile
from formats.messages import Refusal, listing, msg
from projects.access import require
from projects.models import Project
from projects.roles import Right
from projects.services import revisions


def is_as_gugik(project: Project) -> bool:
    return not RuleProfile.objects.filter(project=project, as_gugik=False).exists()


def choices(project: Project) -> dict[str, str]:
    """The severities that the project has set itself, by rule."""
    rows = RuleSetting.objects.filter(project=project, rule__in=RULES)
    return dict(rows.values_list("rule", "severity"))


def severities(project: Project) -> dict[str, str]:
    """The gravest that each rule's findings can be in this project."""
    chosen, strict = choices(project), is_as_gugik(project)
    return {rule: chosen.get(rule) or of_rule(rule, strict) for rule in RULES}


@transaction.atomic
def set_profile(
    *,
    user: User,
    project: Project,
    as_gugik: bool | None = None,
    chosen: Mapping[str, str | None] | None = None,
    seen: int | None = None,
) -> None:
    """Change what is given, from the next round on. A rule chosen as None follows the set again.

    `seen` is the revision at which the user read the settings.
    """
    require(user, project, Right.EDIT_SCOPE)
    if unknown := [rule for rule in chosen or () if rule not in RULES]:
        raise Refusal(msg("There are no such rules: %(names)s.", names=listing(unknown)))
    revisions.stamp(records.locked(project), revisions.SEVERITIES, seen)
    if as_gugik is not None and as_gugik != is_as_gugik(project):
        profile = RuleProfile.objects.filter(project=project).first()
        records.save(profile or RuleProfile(project=project), {"as_gugik": as_gugik})
    stored = {each.rule: each for each in RuleSetting.objects.filter(project=project)}
    for rule, severity in (chosen or {}).items():
        setting = stored.get(rule) or RuleSetting(project=project, rule=rule)
        if severity and severity != setting.severity:
            records.save(setting, {"severity": severity})
        elif not severity and setting.pk:
            records.delete(setting)


@transaction.atomic
def set_severities(
    *, user: User, project: Project, wanted: Mapping[str, str], seen: int | None = None
) -> None:
    """Choose those of the severities that differ from the present ones.

    So a client may send back all that it has read, and the rest still follow the set.
    """
    present = severities(records.locked(project))
    changed = {rule: wanted[rule] for rule, was in present.items() if wanted.get(rule, was) != was}
    set_profile(user=user, project=project, chosen=changed, seen=seen)
