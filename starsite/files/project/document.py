"""Write a whole project as bytes, and read it back."""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from starsite.files.project import settings
from starsite.files.project.first_format import fits_first_format
from starsite.files.project.plan import read_plan, write_plan
from starsite.files.project.rules import read_locations, read_rules, write_locations, write_rules
from starsite.files.project.section import Section, UnknownKeyError
from starsite.files.project.sites import read_sites, write_sites
from starsite.files.project.size import check_file_size, check_text
from starsite.model.errors import InputError
from starsite.model.plan import Plan
from starsite.model.project import Project, Saved
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.version import __version__

FORMAT = 2

_CHECKED = ("settings", "tariff", "rules", "sites", "plan")
_UPDATE = f"This is Starsite {__version__}. Update it to open the project."
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


def write_project(
    title: str, scenario: Scenario, plan: Plan | None, saved: Sequence[Saved] = (), *, autosave: bool = False
) -> bytes:
    """UTF-8 JSON, with a line for each top-level key. Refuses a project that could not be opened again.

    An `autosave` is never opened as a file, and so may be larger than one.
    """
    number = 1 if all(map(fits_first_format, (scenario, *(each.scenario for each in saved)))) else FORMAT
    parts = {"starsite": _text(__version__), "format": _text(number), **_parts(title, scenario, plan)}
    lists, entries = [scenario.sites], []
    for each in saved:
        entry = {"name": _text(each.name), **_parts(each.title, each.scenario, each.plan)}
        if each.scenario.sites in lists:
            del entry["sites"]
            entry["sites_of"] = _text(lists.index(each.scenario.sites))
        lists.append(each.scenario.sites)
        entries.append(b"{%s}" % _members(entry, b", "))
    if entries:
        parts["scenarios"] = b"[\n%s\n]" % b",\n".join(entries)
    content = b"{\n%s\n}\n" % _members(parts, b",\n")
    label = "The project was not written, since it"
    check_text(label, content)
    if not autosave:
        check_file_size(label, len(content))
    return content


def _parts(title: str, scenario: Scenario, plan: Plan | None) -> dict[str, bytes]:
    parts = {
        "title": _text(title),
        "settings": _text(settings.write_settings(scenario)),
        "tariff": _text(settings.write_tariff(scenario.cost_model.tariff)),
        "rules": _text(write_rules(scenario.rules, scenario.sites.geographic)),
        "sites": _sites_text(scenario.sites),
    }
    if (today := scenario.baseline.today) is not None:
        parts["today"] = _text(write_locations(today))
    if plan is not None:
        parts["plan"] = _text(write_plan(plan))
        parts["check"] = _text(_check(parts))
    return parts


def _members(parts: Mapping[str, bytes], separator: bytes) -> bytes:
    return separator.join(b'"%s": %s' % (key.encode(), text) for key, text in parts.items())


def write_untitled(plan: Plan) -> bytes:
    """A project that takes its file's name as its title."""
    return write_project("", plan.scenario, plan)


def read_project(label: str, content: bytes) -> Project:
    """`label` names the file in messages, and is the title of a project that has none."""
    check_text(label, content)
    whole = _parse(label, content)
    if type(number := whole.get("format")) is int and number > FORMAT:
        raise InputError(f"{label} is a project in format {number}, from a newer Starsite. {_UPDATE}")
    try:
        return _read(label, whole)
    except UnknownKeyError as key:
        raise InputError(
            f"{label} holds {key}, which is mistyped or from a newer Starsite. {_UPDATE}"
        ) from key
    except InputError as error:
        raise _damaged(label, str(error)) from error
    except (OverflowError, RecursionError) as error:
        raise _damaged(label, "It holds a value that is too large.") from error


def _read(label: str, whole: dict[str, Any]) -> Project:
    top = Section(whole)
    top.optional("starsite", str)
    if top.value("format", int) < 1:
        raise InputError('"format" must be 1 or more.')
    entries = top.sections("scenarios")
    lists = [(read_sites(top.section("sites")), _text(whole.get("sites")))]
    project, scenarios = _read_scenario(top, whole, label, *lists[0]), []
    for number, (entry, content) in enumerate(zip(entries, whole.get("scenarios") or (), strict=True), 1):
        if (shared := entry.optional("sites_of", int)) is None:
            lists.append((read_sites(entry.section("sites")), _text(content.get("sites"))))
        elif 0 <= shared < number and "sites" not in entry:
            lists.append(lists[shared])
        else:
            raise InputError(f'Saved scenario {number} needs "sites", or "sites_of" from 0 to {number - 1}.')
        name = entry.value("name", str, "") or f"Scenario {number}"
        try:
            scenarios.append((name, _read_scenario(entry, content, project.title, *lists[-1])))
        except UnknownKeyError:
            raise
        except InputError as error:
            raise InputError(f"Saved scenario {number}: {error}") from error
    return replace(project, scenarios=tuple(scenarios))


def _read_scenario(top: Section, whole: dict[str, Any], label: str, sites: Sites, listed: bytes) -> Project:
    """`listed` is the sites as the file has them, which the check covers even when they are shared."""
    title = top.value("title", str, "") or label
    options = {
        **settings.read_settings(top.section("settings")),
        **read_rules(top.section("rules"), sites.geographic),
        "tariff": settings.read_tariff(top.section("tariff")),
        "today": read_locations(top, "today"),
    }
    auto = options.pop("auto")
    # The sites come in together with the options, since they may need the tariff.
    scenario = Scenario(Sites.at([], geographic=sites.geographic)).with_options(sites=sites, **options)
    scenario = replace(scenario, auto=auto)
    had_plan, stored, check = "plan" in top, top.section("plan"), top.optional("check", str)
    top.finish()
    parts = {key: listed if key == "sites" else _text(whole.get(key)) for key in _CHECKED}
    if not had_plan or check != _check(parts):
        return Project(title, scenario, None, had_plan)
    return Project(title, scenario, read_plan(stored, scenario), had_plan)


def _parse(label: str, content: bytes) -> dict[str, Any]:
    try:
        text = content.decode("utf-8-sig")
        whole = json.loads(text)
        if _SURROGATE.search(text):
            json.dumps(whole, ensure_ascii=False).encode()  # half a character could not be shown
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise _damaged(label, f"It is cut short or is not JSON, at {where}.") from error
    except (ValueError, RecursionError) as error:
        raise _damaged(label, "It is not JSON in UTF-8.") from error
    if not isinstance(whole, dict) or "format" not in whole:
        raise InputError(f'{label} is not a Starsite project, since it has no "format".')
    return whole


def _damaged(label: str, cause: str) -> InputError:
    return InputError(f"{label} is a damaged project. {cause} Correct it, or open an earlier copy.")


def _check(parts: Mapping[str, bytes]) -> str:
    """Ties a plan and its proof to the problem that they are for, so that an edit by hand is noticed."""
    return hashlib.sha256(b"\n".join(parts[key] for key in _CHECKED)).hexdigest()


@lru_cache(maxsize=4)
def _sites_text(sites: Sites) -> bytes:
    """Nearly all of a large project, and the same from one save to the next unless a site was changed."""
    return _text(write_sites(sites))


def _text(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
