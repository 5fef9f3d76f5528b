"""Limits that several readers set, worded once."""

from formats.messages import Message, Refusal, located, msg


def check_size(data: bytes, name: str, max_bytes: int) -> None:
    if len(data) > max_bytes:
        raise too_large(name, max_bytes)


def too_large(name: str, max_bytes: int) -> Refusal:
    return Refusal(
        located(msg("the file is over the limit of %(mb)s MB.", mb=max_bytes / 1e6), name)
    )


def long_line(limit: int) -> Message:
    return msg("the line is over %(limit)s characters long.", limit=limit)
