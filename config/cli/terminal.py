"""What all subcommands share: exit statuses and messages in the terminal's language."""

import argparse
import sys
from collections.abc import Callable

from core.catalogue import translator
from formats.messages import Message

OK, FOUND, REFUSED = 0, 1, 2

AddParser = Callable[..., argparse.ArgumentParser]


def say(*messages: Message) -> None:
    for message in messages:
        print(message.text(translator()), flush=True)


def warn(*messages: Message) -> None:
    for message in messages:
        print(message.text(translator()), file=sys.stderr, flush=True)
