"""The standards by which a round was judged, in sentences for its page and its protocols."""

from deliverables.checks import severities
from deliverables.models.trials import Checked
from formats.messages import Message


def standards_of(submission: Checked) -> list[Message]:
    """Nothing is said of what an older summary did not record."""
    summary = submission.summary or {}
    sentences = []
    if "strict" in summary:
        sentences.append(severities.statement(summary["strict"]))
    return sentences
