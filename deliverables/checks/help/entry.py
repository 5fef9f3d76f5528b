"""What a rule's page of help is made of."""

from typing import NamedTuple

from formats.messages import Message


class Help(NamedTuple):
    #: What the rule finds, and why that matters.
    meaning: Message
    #: The act or the test that asks for it. Where only PSIP's judgment does, it says so.
    basis: Message
    #: What the contractor does to mend it.
    remedy: Message
