"""Write a plan to a path, whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from starsite.files.exports.formats import FORMATS, Format
from starsite.files.project.document import write_project
from starsite.files.project.opening import SUFFIX
from starsite.model.errors import InputError
from starsite.model.plan import Plan
from starsite.model.project import Saved
from starsite.model.sites import Sites


def check_target(path: Path, inputs: Iterable[Path], sites: Sites, formats: Mapping[str, Format]) -> None:
    """Refuse now what `save_plan` would refuse after a long search, and any file that the plan comes from."""
    _format(path, sites, formats)
    try:
        if path.exists():
            if any(source.exists() and path.samefile(source) for source in inputs):
                raise InputError(f"{path} is a file that this plan is made from. Write to another name.")
            if not path.is_file() or not os.access(path, os.W_OK):
                raise InputError(f"{path} cannot be written: it is a folder, or read-only.")
        # Not `tempfile`, which on Windows takes a denial for a name in use, and tries others without end.
        trial = _partial(path.resolve())
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        raise _unwritable(path, error) from error


def save_plan(plan: Plan, path: Path, formats: Mapping[str, Format], saved: Sequence[Saved] = ()) -> None:
    """A project keeps the saved scenarios of the one that it is made from."""
    form = _format(path, plan.scenario.sites, formats)
    content = write_project("", plan.scenario, plan, saved) if form is FORMATS[SUFFIX] else form.write(plan)
    target = path.resolve()  # a link is written through, not replaced
    partial = _partial(target)
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise _unwritable(path, error) from error


def _partial(target: Path) -> Path:
    return target.with_name(f".starsite-{secrets.token_hex(8)}.part")


def _format(path: Path, sites: Sites, formats: Mapping[str, Format]) -> Format:
    found = formats.get(path.suffix.lower())
    if found is None:
        raise InputError(f"{path} names no kind of file that can be written. End it in {', '.join(formats)}.")
    if refusal := found.refusal(sites):
        others = ", ".join(suffix for suffix, other in formats.items() if not other.refusal(sites))
        raise InputError(f"{refusal} Use {others}.")
    return found


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path} cannot be written: {error.strerror or error}.")
