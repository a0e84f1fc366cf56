"""What every group of parameters has in common."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationInfo,
    field_validator,
)

from countyghg.core.errors import unknown


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _as_meant(cls, value: Any, info: ValidationInfo) -> Any:
        """A choice in any letter case. YAML's `yes` and `on` must not pass for the number 1."""
        annotation = cls.model_fields[str(info.field_name)].annotation
        if isinstance(value, bool) and bool not in (annotation, *get_args(annotation)):
            raise ValueError("it is not a switch; give a number or a name")
        listed = choices(annotation)
        spelling = value.strip().lower() if isinstance(value, str) else None
        return next((choice for choice in listed if str(choice).lower() == spelling), value)


def choices(annotation: Any) -> list[Any]:
    """The values that a parameter's type lists."""
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in choices(inner)]


def as_list(value: Any) -> Any:
    if value is None:
        return ()
    return [name.strip() for name in value.split(",")] if isinstance(value, str) else value


def among(kind: str, known: Sequence[str], reorder: bool = True) -> AfterValidator:
    def check(names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if name not in known:
                raise unknown(kind, name, known)
        return tuple(dict.fromkeys(sorted(names, key=known.index) if reorder else names))

    return AfterValidator(check)


def _path_or_none(value: Any) -> Any:
    # DVC cannot depend on a null path, so a file named `none` stands for no file.
    if isinstance(value, str | PurePath):
        return None if PurePath(value).name in ("none", "") else str(value)
    return value


# Of feedstocks. `check_feedstocks` checks them, since they may be those of `inputs.feedstocks`.
Names = Annotated[
    tuple[str, ...],
    BeforeValidator(as_list),
    AfterValidator(lambda names: tuple(dict.fromkeys(names))),
]
InputFile = Annotated[str | None, BeforeValidator(_path_or_none)]
