"""One file against its schemas, an object at a time, so that memory does not grow with the file."""

from functools import cache, lru_cache, partial

from deliverables.checks import findings as limits
from deliverables.checks.declarations import Declarations
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.packs import Pack, Schema, Validator, version_in
from deliverables.checks.result import Report
from deliverables.checks.schema_frame import Frame
from deliverables.checks.schema_trial import Trial
from formats.datamodel import builtin
from formats.gml import Feature
from formats.gml.batches import AT_WORK
from formats.gml.elements import Element
from formats.messages import Message, Refusal, located, msg

#: A version that is this many errors behind the best is no longer tried.
HOPELESS = 2_000
#: Follows the base's name in a report. Reports are Polish records, so it is not translated.
BUILT_IN = f"{builtin.VERSION} (model wbudowany w PSIP)"
_LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"


def is_stand_in(name: str) -> bool:
    """Whether a schema of that name is from the pack that older demos hold, which checks nothing."""
    return name.partition(" ")[2].startswith("DEMO")


@cache
def _built_in_declarations(base: str) -> Declarations:
    return Declarations(partial(builtin.documents, base))


@lru_cache(maxsize=16)
def _declarations(pack: Pack, schema: Schema) -> Declarations:
    return Declarations(partial(pack.documents, schema))


class SchemaCheck:
    """The pack's schemas come first. BDOT500 and GESUT of 2021 need none: their model is built in."""

    def __init__(self, pack: Pack | None, file: str) -> None:
        self._pack = pack
        self._file = file
        self._trials: dict[tuple[str, int], list[Trial]] = {}
        #: Those of the last object, which are likely to be those of the next batch too.
        self._latest: list[Trial] = []
        self._notes: list[Message] = []
        self._frame = Frame(file)

    def see(self, feature: Feature, subject: Subject) -> None:
        key = feature.base, feature.model
        if key not in self._trials:
            with AT_WORK:
                self._start(feature)
        trials = self._trials[key]
        for trial in trials:
            if trial.validator not in feature.passed:
                trial.validate(feature, subject)
        if feature.base:
            self._latest = trials
        self._frame.see_member(feature)
        if len(trials) > 1:
            limit = min(trial.counts.total() for trial in trials) + HOPELESS
            trials[:] = [trial for trial in trials if trial.counts.total() <= limit]

    def pretest(self, batch: Element) -> list[Validator]:
        """The validators that a whole batch passes. This runs in the reader's second thread.

        It only saves work: what it leaves out, `see` validates with the same result.
        """
        return [trial.validator for trial in self._latest.copy() if trial.passes_whole(batch)]

    def see_other(self, part: Feature) -> None:
        """A child of the collection that is no member."""
        self._frame.see_other(part)

    def _start(self, feature: Feature) -> None:
        root, base = feature.element.getroottree().getroot(), feature.base
        trials = self._official(feature, root.get(_LOCATION, ""))
        if not trials and feature.model == 2021 and base in builtin.BASES:
            validator, declarations = builtin.validator(base), _built_in_declarations(base)
            trials = [Trial(f"{base} {BUILT_IN}", validator, declarations, limits_labels=True)]
        self._trials[base, feature.model] = trials
        if trials:
            self._frame.start(trials[0], feature)

    def _official(self, feature: Feature, locations: str) -> list[Trial]:
        if (pack := self._pack) is None:
            return []
        trials = []
        for schema in self._candidates(pack, feature, locations):
            declarations, tech = _declarations(pack, schema), schema.version.endswith("tech")
            try:
                trials.append(Trial(schema.name, pack.compile(schema), declarations, tech))
            except Refusal as refusal:
                self._notes += refusal.messages
        return trials

    def _candidates(self, pack: Pack, feature: Feature, locations: str) -> list[Schema]:
        official = [schema for schema in pack.schemas if not is_stand_in(schema.name)]
        of_model = [schema for schema in official if schema.model == feature.model]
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
        chosen = [self._frame.trial] if self._frame.trial else []
        for (base, model), trials in self._trials.items():
            if not trials:
                if base or len(self._trials) == 1:  # Labels of 2015 come with any base's schema.
                    self._notes.append(_unchecked(base or "BDOT500", model))
                continue
            chosen.append(min(trials, key=lambda trial: trial.counts.total()))
            if base and chosen[-1].name not in report.schemas:
                report.schemas.append(chosen[-1].name)
        for trial in chosen:
            for rule, subject, message, detail, line in trial.errors:
                findings.add(rule, subject, message, detail, line=line)
            for rule, count in trial.counts.items():
                findings.add_unlisted(rule, max(0, count - limits.MAX_LISTED))
        report.notes += [located(note, self._file) for note in self._notes]
        return bool(self._trials) and all(self._trials.values())


def _unchecked(base: str, model: int) -> Message:
    return msg(
        "objects of %(base)s in the %(model)s model can be checked only against the official "
        "schemas. An administrator installs them in the application; at the command line, name "
        "their folder with --schemas.",
        base=base,
        model=model,
    )
