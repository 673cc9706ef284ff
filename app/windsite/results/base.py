"""What all result documents share."""

from collections.abc import Iterator

from pydantic import BaseModel, ConfigDict

from windsite.science.groups import Group

__all__ = ["FIRST_VERSION", "Group", "Result"]
FIRST_VERSION = "1.0.0"
_LONGEST_SHOWN = 200


class Result(BaseModel):
    """A stored document. A field added later needs a default, so that older results still open.

    Numbers are finite: what cannot be known is `None`. Shares and errors are fractions.
    """

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)

    def __repr_args__(self) -> Iterator[tuple[str, object]]:
        """Long lists print as their length, or one result would fill many screens of a notebook."""
        for name, value in self:
            is_long = isinstance(value, list | dict) and len(repr(value)) > _LONGEST_SHOWN
            yield name, f"<{len(value)} items>" if is_long else value
