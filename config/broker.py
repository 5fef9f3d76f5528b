"""Kombu's transports, mended so that a kill cannot stop a worker for good."""

import tempfile
import time
import uuid
from pathlib import Path
from typing import Any

from kombu.transport import filesystem, redis, virtual
from kombu.utils.json import dumps

_LONGEST_WAIT = 0.1  # Seconds.


class Channel(filesystem.Channel):
    def _put(self, queue: str, message: Any, **kwargs: Any) -> None:  # type: ignore[override]
        """Kombu writes in place, so a kill or a full disk leaves a part that stops the worker."""
        folder = Path(self.data_folder_out)
        with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".part-") as drafts:
            draft = Path(drafts, f"{time.time_ns()}_{uuid.uuid4()}.{queue}.msg")
            draft.write_text(dumps(message), encoding="utf-8")
            draft.rename(folder / draft.name)


class Transport(filesystem.Transport):
    Channel = Channel

    def drain_events(self, connection: Any, timeout: float | None = None, **_: Any) -> None:
        """A worker acknowledges messages and notices a stop only between these waits, and asks for
        two seconds each time. A third job, or a stop, would have to sit them out."""
        super().drain_events(connection, timeout and min(timeout, _LONGEST_WAIT))


class RedisQoS(redis.QoS):
    def ack(self, delivery_tag: Any) -> None:
        """If Redis is away, Kombu goes on counting the message as held. Two of those fill a
        worker, which then looks healthy and never takes another."""
        try:
            super().ack(delivery_tag)
        except Exception:
            virtual.QoS.ack(self, delivery_tag)
            raise


class RedisChannel(redis.Channel):
    QoS = RedisQoS


class RedisTransport(redis.Transport):
    Channel = RedisChannel
