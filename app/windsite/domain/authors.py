"""Who is making a change, and why. The entry points say so, and the store puts it on record."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Author(NamedTuple):
    who: str
    why: str = ""


AUTHOR: ContextVar[Author | None] = ContextVar("author", default=None)


@contextmanager
def acting_as(author: Author | None) -> Iterator[None]:
    token = AUTHOR.set(author)
    try:
        yield
    finally:
        AUTHOR.reset(token)
