"""Checking GML files in one pass: each rule sees each object, then says what only the whole shows."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

from deliverables.checks.attributes import check_attributes
from deliverables.checks.beyond import Beyond
from deliverables.checks.changes import Changes
from deliverables.checks.completeness import Completeness
from deliverables.checks.contents.collecting import Contents
from deliverables.checks.dates import Dates
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.identifiers import Identifiers
from deliverables.checks.inputs import Inputs, find_gml, open_sources
from deliverables.checks.item import Item, subject_of
from deliverables.checks.links import Links
from deliverables.checks.network import Network
from deliverables.checks.operaty import Operaty
from deliverables.checks.packs import Pack
from deliverables.checks.places import Places
from deliverables.checks.privacy import Screen, is_personal
from deliverables.checks.result import Report, Settings, Source, UnreadablePrevious
from deliverables.checks.schema import SchemaCheck
from deliverables.checks.shapes import Shapes
from formats.archives import Member
from formats.gml import Feature, read_features
from formats.gml.batches import Pretest, prompt_turns
from formats.messages import Message, Refusal, excerpt, listing, msg

_DEFAULTS = Settings()


def check_files(
    sources: Sequence[Source],
    settings: Settings = _DEFAULTS,
    progress: Callable[[float], None] = lambda _: None,
) -> Report:
    """`progress` is told the share done, from 0 to 1."""
    with prompt_turns(), ExitStack() as stack:
        inputs = find_gml(sources, stack, required=True)
        with _blaming_previous():
            previous, _ = open_sources(settings.previous, stack)
        notes, last_round = inputs.notes, Inputs()
        for source in settings.last_round:
            file = stack.enter_context(source.open())
            with _excusing_last_round(notes):
                last_round.add(file, source.name, stack)
        check = _Check(settings, _Reader([*previous, *last_round.gml, *inputs.gml], progress))
        if inputs.others:
            note = msg(
                "These files are not GML and were not checked: %(names)s.",
                names=listing(inputs.others),
            )
            notes.append(note)
        with _blaming_previous():
            check.compare_with(previous, binding=True)
        with _excusing_last_round(notes):
            check.compare_with(last_round.gml, binding=False)
        check.report.notes += notes
        clean = {member.name for member in inputs.gml if check.read(member)}
    report = check.finish()
    report.cleared = [name for name, own in inputs.only_gml.items() if clean.issuperset(own)]
    progress(1.0)
    return report


@contextmanager
def _blaming_previous() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise UnreadablePrevious(*refusal.messages) from refusal


@contextmanager
def _excusing_last_round(notes: list[Message]) -> Iterator[None]:
    """The round before may hold what was passed over then and is refused now, such as a RAR."""
    try:
        yield
    except Refusal as refusal:
        cause = refusal.messages[0]
        notes.append(
            msg("Changes since the round before are not all counted. %(cause)s", cause=cause)
        )


class _Reader:
    def __init__(self, files: list[Member], progress: Callable[[float], None]) -> None:
        self._total = sum(member.size for member in files) or 1
        self._done = 0
        self._progress = progress

    def features(
        self,
        member: Member,
        other: Callable[[Feature], None] = lambda _: None,
        aside: Callable[[str], None] = lambda _: None,
        pretest: Pretest = lambda _: (),
    ) -> Iterator[Feature]:
        with member.open() as file:
            features = read_features(file, member.name, other, aside, pretest)
            for count, feature in enumerate(features):
                if count % 2_000 == 0:
                    self._progress(0.95 * (self._done + file.tell()) / self._total)
                yield feature
        self._done += member.size


class _Check:
    def __init__(self, settings: Settings, reader: _Reader) -> None:
        self.report = Report(schema_checked=True)
        self._settings = settings
        self._reader = reader
        self._pack = Pack(settings.schemas) if settings.schemas else None
        self._types: Counter[str] = Counter()
        self._bases: set[str] = set()
        self._findings = findings = Findings(settings.severities, settings.strict)
        self._identifiers = Identifiers(findings)
        self._links = Links(findings, self._identifiers.targets, self._identifiers.types)
        self._dates = Dates(findings)
        self._shapes = Shapes(findings)
        self._places = Places(findings, settings)
        self._network = Network(findings)
        self._beyond = Beyond(findings, settings, self._identifiers.targets)
        self._contents = Contents()
        self._completeness = Completeness(findings, settings)
        self._changes: list[Changes] = []
        self._operaty = None if settings.operaty is None else Operaty(findings, settings.operaty)

    def compare_with(self, members: list[Member], *, binding: bool) -> None:
        if not members:
            return
        findings, targets = (
            (self._findings, self._identifiers.targets) if binding else (Findings({}), set())
        )
        changes = Changes(findings, self._settings, targets, binding)
        for member in members:
            for feature in self._reader.features(member):
                changes.see_previous(feature, member.name)
        self._changes.append(changes)

    def read(self, member: Member) -> bool:
        """Check one file. Returns whether it was found to hold no personal data."""
        self.report.files.append(member.name)
        self._identifiers.start_file()
        schema = SchemaCheck(self._pack, member.name)
        screen = Screen()

        def see_other(part: Feature) -> None:
            screen.see_other(part)
            schema.see_other(part)

        for feature in self._reader.features(member, see_other, screen.see_aside, schema.pretest):
            screen.see(feature)
            subject = subject_of(feature, member.name)
            self._types[subject.type] += 1
            self.report.personal = self.report.personal or is_personal(feature)
            self._identifiers.see_any(feature, subject)
            if not feature.model:
                message = msg(
                    "The namespace of %(name)s is not that of EGiB, BDOT500 or GESUT. "
                    "Correct it or remove the object.",
                    name=excerpt(feature.element.tag, 200),
                )
                self._findings.add("foreign-object", subject, message)
                continue
            schema.see(feature, subject)
            if feature.is_label:
                self._beyond.see_label(feature, subject)
            else:
                self._see(Item(feature, subject))
        if not schema.finish(self._findings, self.report):
            self.report.schema_checked = False
        return screen.clean

    def _see(self, item: Item) -> None:
        self._bases.add(item.feature.base)
        if placed := self._places.see(item):
            self._network.see(item)
        self._beyond.see(item, placed)
        self._contents.see(item, placed)
        self._completeness.see(item, placed)
        self._identifiers.see(item)
        self._dates.see(item)
        self._shapes.see(item)
        for changes in self._changes:
            changes.see(item)
        if item.current:
            check_attributes(item, self._findings)
            self._links.see(item)
            if self._operaty:
                self._operaty.see(item)

    def finish(self) -> Report:
        report, base = self.report, self._settings.base
        if base not in self._bases if base else not self._bases - {""}:
            message = msg(
                "The files hold no object of %(base)s. Send the right files.",
                base=base or "EGiB, BDOT500, GESUT",
            )
            self._findings.add("base-absent", Subject(), message)
        self._identifiers.finish()
        report.features = dict(sorted(self._types.items()))
        report.system, report.systems_found = self._places.finish(), self._places.systems()
        report.contents = self._contents.finish(report.system)
        for changes in self._changes:  # The counts against the latest data stand.
            report.changes = changes.finish()
        self._shapes.finish()
        self._links.finish()
        self._dates.finish()
        self._network.finish()
        report.notes += self._beyond.finish(report.system)
        if self._operaty:
            self._operaty.finish()
        if not report.schema_checked:
            report.notes.append(msg("The schema was not checked, so there is no positive verdict."))
        self._completeness.finish(report, self._changes)
        self._findings.write(report)
        return report
