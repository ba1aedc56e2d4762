"""`generate`: a network or a map from a generator."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypedDict, overload

from .._call import run
from .._options import PathLike, Progress, check_keywords, described
from .._prepared import Network, Places
from .._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

MAPS = ("voronoi:", "grid:", "ring:")


class GenerateOptions(TypedDict, total=False):
    threads: int | None
    max_memory: str | int | None
    strict: bool
    progress: Progress


@overload
def generate(spec: str, *, seed: int | None = None, **options: Unpack[GenerateOptions]) -> Network | Places: ...
@overload
def generate(
    spec: str, out: PathLike, *, seed: int | None = None, force: bool = False, **options: Unpack[GenerateOptions]
) -> Result: ...
@described
def generate(
    spec: str,
    out: PathLike | None = None,
    *,
    seed: int | None = None,
    force: bool = False,
    **options: Unpack[GenerateOptions],
) -> Network | Places | Result:
    """Generates a network or a map.

    Args:
        spec: Such as "ba:n=1000,m=5" or "voronoi:n=50".
        out: A file to write it to, in the format that the name asks for.
        force: Replace that file.
        **options: `threads`, `max_memory`, `strict` and `progress`, as in `embed`.

    >>> generate("ba:n=100,m=1", seed=1)
    <netplace.Network: 100 people, 99 ties>
    """
    if out is not None:
        return Result(*run("generate", locals(), GenerateOptions))
    check_keywords("generate", options, ["out", "seed", "force", *GenerateOptions.__optional_keys__])
    return Places(spec, seed=seed, **options) if spec.startswith(MAPS) else Network(spec, seed=seed, **options)
