"""Sentences for users that are translated when shown, not when written.

A worker may find a fault today that a Polish and an English reader both look at tomorrow, and the
readers in this package may not import Django. So a message is stored as its English template with
its values, and whoever shows it brings the translation function.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

Translate = Callable[[str], str]

MAX_LISTED = 20


def gettext_noop(template: str) -> str:
    """Mark a template for the translation catalogue."""
    return template


@dataclass(frozen=True)
class Message:
    """A template with `%(name)s` places. Values are text, numbers or other messages."""

    template: str
    values: dict[str, Any] = field(default_factory=dict)

    def text(self, translate: Translate = str) -> str:
        values = {name: _shown(value, translate) for name, value in self.values.items()}
        return translate(self.template) % values

    def to_json(self) -> dict[str, Any]:
        values = {
            name: value.to_json() if isinstance(value, Message) else value
            for name, value in self.values.items()
        }
        return {"template": self.template, "values": values}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Message":
        values = {
            name: cls.from_json(value) if isinstance(value, dict) else value
            for name, value in data["values"].items()
        }
        return cls(data["template"], values)


def _shown(value: object, translate: Translate) -> object:
    if isinstance(value, Message):
        return value.text(translate)
    if isinstance(value, float):
        # Translators: write this number with your language's decimal mark.
        mark = translate(gettext_noop("0.5"))[1]
        return f"{value:.3f}".rstrip("0").rstrip(".").replace(".", mark)
    return value


def msg(template: str, /, **values: Any) -> Message:
    """Make a message. The catalogue is extracted from calls to this name."""
    return Message(template, values)


def located(cause: Message, file: str, line: int | None = None) -> Message:
    """Prefix a cause with the file, and the line where there is one."""
    if line is None:
        return msg("%(file)s: %(cause)s", file=file, cause=cause)
    return msg("%(file)s, line %(line)s: %(cause)s", file=file, line=int(line), cause=cause)


def listing(items: Iterable[object], limit: int = MAX_LISTED) -> str:
    """Join the first few items for use inside a sentence."""
    texts = [str(item) for item in items]
    return ", ".join(texts[:limit]) + (f", … (+{len(texts) - limit})" if len(texts) > limit else "")


def excerpt(text: str, limit: int = 60) -> str:
    """Shorten text quoted from a file, and keep its control characters out of terminals."""
    shown = text.strip()[:limit]
    if not shown.isprintable():
        shown = "".join(c if c.isprintable() else " " for c in shown)
    return shown + ("…" if len(text.strip()) > limit else "")


class Refusal(Exception):
    """The application's one error type: the input or request is refused and nothing was changed."""

    def __init__(self, *messages: Message) -> None:
        super().__init__(*messages)
        self.messages = messages

    def lines(self, translate: Translate = str) -> list[str]:
        return [message.text(translate) for message in self.messages]

    def __str__(self) -> str:
        return "\n".join(self.lines())


class BadRow(Exception):
    """One row is wrong. Its reader adds the cause to its `Problems`, and reads on."""

    def __init__(self, cause: Message) -> None:
        self.cause = cause


class Problems:
    """Collects a file's bad lines, so that the user can mend them all in one go."""

    LIMIT = 200

    def __init__(self, file: str) -> None:
        self.file = file
        self.messages: list[Message] = []

    def add(self, line: int | None, cause: Message) -> None:
        """Record a fault. Past the limit, stop reading and refuse at once."""
        if len(self.messages) == self.LIMIT:
            more = msg(
                "more lines are wrong; only the first %(count)s are listed.", count=self.LIMIT
            )
            raise Refusal(*self.messages, located(more, self.file))
        self.messages.append(located(cause, self.file, line))

    def refuse_if_any(self) -> None:
        if self.messages:
            raise Refusal(*self.messages)
