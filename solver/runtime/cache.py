"""Where compiled code is kept, and the digest that tells one version of it from another."""

import hashlib
import re
import sys
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from uuid import uuid4

import numba
from platformdirs import user_cache_path

_PACKAGE = Path(__file__).parents[1]
# Parsing every module in full would slow each start.
_IMPORT = re.compile(r"^[ \t]*(?:from +([\w.]+) +)?import +(\([^)]*\)|.*)", re.MULTILINE)


@cache
def cache_root() -> Path | None:
    """The first folder for compiled code that can be written, or None to compile in every process.

    Left to choose, numba would fall back on a folder without the digest, and fail when there is none.
    """
    named = getattr(numba.config, "CACHE_DIR", "")
    folders = [Path(named).absolute()] if named else []
    folders += [_PACKAGE / "__pycache__", user_cache_path("starsite", appauthor=False)]
    return next((folder for folder in folders if folder.is_absolute() and _can_write(folder)), None)


def _can_write(folder: Path) -> bool:
    # Not with tempfile, which on Windows tries name after name in a folder that cannot be written.
    probe = folder / f"probe-{uuid4().hex}"
    try:
        probe.mkdir(parents=True)
        probe.rmdir()
    except OSError:
        return False
    return True


@cache
def source_digest(module: str) -> str:
    """A digest of a module and of every solver module that it imports, directly or not.

    Numba notices a change only in a kernel's own file, so after an upgrade it would keep stale copies of
    the kernels, constants and tuples of other files. Each digest gets a cache folder of its own.
    """
    digests: dict[str, bytes] = {}
    waiting = {module: Path(str(sys.modules[module].__file__))}
    while waiting:
        name, path = waiting.popitem()
        digests[name], imported = _read(name, path)
        waiting |= {other: file for other, file in imported.items() if other not in digests}
    return hashlib.sha256(b"".join(digests[name] for name in sorted(digests))).hexdigest()[:12]


@cache
def _read(module: str, path: Path) -> tuple[bytes, dict[str, Path]]:
    """A file's digest, and the solver's modules that it imports."""
    source = path.read_bytes()
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    names: list[str] = []
    for origin, listed in _IMPORT.findall(source.decode()):
        words = re.findall(r"[\w.]+", listed)
        if origin:
            origin = resolve_name(origin, package)
            words = [origin, *(f"{origin}.{word}" for word in words)]
        names += words
    return hashlib.sha256(source).digest(), {name: file for name in names if (file := _file_of(name))}


@cache
def _file_of(name: str) -> Path | None:
    first, *rest = name.split(".")
    if first != _PACKAGE.name:
        return None
    stem = _PACKAGE.joinpath(*rest)
    return next((file for file in (stem / "__init__.py", stem.with_suffix(".py")) if file.is_file()), None)
