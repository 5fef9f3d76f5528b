"""One file against its schemas, an object at a time, so that memory does not grow with the file."""

import copy
from collections import Counter
from dataclasses import dataclass, field

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from deliverables.checks import findings as limits
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.packs import Pack, Schema, Validator, version_in
from deliverables.checks.result import Report
from deliverables.checks.schema_errors import element_at, explain, is_repeated_id
from formats.gml import Feature
from formats.gml.elements import Element, local_name
from formats.messages import Message, Refusal, located, msg

#: A version that is this many errors behind the best is no longer tried.
HOPELESS = 2_000
_LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
#: The only limits that the "tech" schemas add to the published ones.
_LABEL_STYLE = ("katObrotu", "justyfikacja")


@dataclass
class _Trial:
    schema: Schema
    validator: Validator
    counts: Counter[str] = field(default_factory=Counter)
    errors: list[tuple[str, Subject, Message, str, int]] = field(default_factory=list)

    def validate(self, feature: Feature, subject: Subject, shell: Element | None = None) -> None:
        """A `shell` stands in for the collection, which is never whole in memory."""
        root = feature.element if shell is None else shell
        if self.validator(root):
            return
        for entry in self.validator.error_log.filter_from_errors():
            element = element_at(root, entry.path)
            if is_repeated_id(entry, element):
                continue
            name = local_name(element)
            styled = name in _LABEL_STYLE and "[facet" in entry.message
            rule = "xsd-label" if styled and self.schema.version.endswith("tech") else "xsd"
            self.counts[rule] += 1
            if self.counts[rule] <= limits.MAX_LISTED:
                line = feature.line_of(element) if shell is None else subject.line or 1
                message = explain(entry, element, feature)
                self.errors.append((rule, subject, message, f"{name} {entry.type_name}", line))


class SchemaCheck:
    def __init__(self, pack: Pack, file: str) -> None:
        self._pack = pack
        self._file = file
        self._trials: dict[tuple[str, int], list[_Trial]] = {}
        self._notes: list[Message] = []
        #: The collection without its members, and its validation, once there is a schema for it.
        self._shell: Element = None
        self._frame: _Trial | None = None
        self._early: list[Feature] = []

    def see(self, feature: Feature, subject: Subject) -> None:
        key = feature.base, feature.model
        if key not in self._trials:
            self._start(feature)
        trials = self._trials[key]
        for trial in trials:
            trial.validate(feature, subject)
        if len(trials) > 1:
            limit = min(trial.counts.total() for trial in trials) + HOPELESS
            trials[:] = [trial for trial in trials if trial.counts.total() <= limit]

    def see_other(self, part: Feature) -> None:
        """A child of the collection that is no member."""
        if self._frame is not None:
            shell = copy.copy(self._shell)
            shell.append(copy.deepcopy(part.element))
            shell[0].tail = None
            self._frame.validate(part, Subject(self._file, part.line), shell)
        elif len(self._early) < 100:
            self._early.append(Feature(copy.deepcopy(part.element), [part.line]))

    def _start(self, feature: Feature) -> None:
        root = feature.element.getroottree().getroot()
        trials = self._trials[feature.base, feature.model] = []
        for schema in self._candidates(feature, root.get(_LOCATION, "")):
            try:
                trials.append(_Trial(schema, self._pack.compile(schema)))
            except Refusal as refusal:
                self._notes += refusal.messages
        if trials and self._frame is None:
            self._frame = _Trial(trials[0].schema, trials[0].validator)
            self._frame.validate(
                feature, Subject(self._file, 1), etree.Element(root.tag, root.attrib)
            )
            self._shell = etree.Element("{http://www.opengis.net/gml/3.2}FeatureCollection")
            self._shell.set("{http://www.opengis.net/gml/3.2}id", "psip-collection")
            for part in self._early:
                self.see_other(part)

    def _candidates(self, feature: Feature, locations: str) -> list[Schema]:
        of_model = [schema for schema in self._pack.schemas if schema.model == feature.model]
        if not feature.base:  # Each schema of 2015 imports the shared labels.
            used = [schema for schema in of_model if (schema.base, 2015) in self._trials]
            return (used or of_model)[:1]
        schemas = [schema for schema in of_model if schema.base == feature.base]
        declared = version_in(locations, feature.base) if feature.model == 2021 else ""
        for version in (declared, declared + "tech"):
            if named := [schema for schema in schemas if schema.version == version]:
                return named
        if declared and schemas:
            self._notes.append(
                msg(
                    "the file declares %(schema)s, which the pack lacks; the best fitting version was used.",
                    schema=f"{feature.base} {declared}",
                )
            )
        return schemas

    def finish(self, findings: Findings, report: Report) -> bool:
        """Keep the errors of each base's best fitting version. Returns whether all were checked."""
        chosen = [self._frame] if self._frame else []
        for (base, model), trials in self._trials.items():
            if not trials:
                self._notes.append(
                    msg(
                        "the pack has no usable schema of %(schema)s, so those objects were not checked "
                        "against one.",
                        schema=f"{base or 'BT'} ({model})",
                    )
                )
                continue
            chosen.append(min(trials, key=lambda trial: trial.counts.total()))
            if base and chosen[-1].schema.name not in report.schemas:
                report.schemas.append(chosen[-1].schema.name)
        for trial in chosen:
            for rule, subject, message, detail, line in trial.errors:
                findings.add(rule, subject, message, detail, line=line)
            for rule, count in trial.counts.items():
                findings.add_unlisted(rule, max(0, count - limits.MAX_LISTED))
        report.notes += [located(note, self._file) for note in self._notes]
        return bool(self._trials) and all(self._trials.values())
