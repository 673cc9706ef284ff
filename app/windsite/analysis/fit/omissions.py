"""Parts of an assessment that the evidence cannot support are left out, with the reason."""

from collections.abc import Callable
from typing import TypeVar

from windsite.domain.errors import UnsupportedError

Part = TypeVar("Part")


class Omissions(dict[str, str]):
    """The reason for each part that was left out."""

    def attempt(self, name: str, compute: Callable[[], Part]) -> Part | None:
        try:
            return compute()
        except UnsupportedError as reason:
            self[name] = str(reason)
            return None
