"""Who is acting, for history.

django-auditlog's own middleware notes the user before an API token has been read, and its
`set_actor` cannot be nested, so the actor is kept here and looked up when an entry is written.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.http import HttpRequest, HttpResponse

from core.models import User

_actor: ContextVar[Callable[[], object]] = ContextVar("actor", default=lambda: None)


@contextmanager
def _acting(who: Callable[[], object]) -> Iterator[None]:
    token = _actor.set(who)
    try:
        yield
    finally:
        _actor.reset(token)


@contextmanager
def acting_as(user: User) -> Iterator[None]:
    with _acting(lambda: user):
        yield


def current_actor() -> User | None:
    actor = _actor.get()()
    return actor if isinstance(actor, User) else None


def middleware(
    handle: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def within(request: HttpRequest) -> HttpResponse:
        with _acting(lambda: request.user):
            return handle(request)

    return within


def sign_entry(instance: Any, **kwargs: Any) -> None:
    """Receives each log entry before it is saved."""
    instance.actor = instance.actor or current_actor()
