"""An upload that is under review, and the corrections made to it so far."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, BinaryIO
from uuid import uuid4

from starsite.files.inputs.locations import read_locations
from starsite.files.inputs.tariff import read_tariff
from starsite.files.project.opening import is_project, load_project
from starsite.files.sites.corrections.cells import Cell
from starsite.files.sites.corrections.locations import Location, search_locations
from starsite.files.sites.corrections.placing import Placed
from starsite.files.sites.draft import Draft, Subject, draft_sites
from starsite.model.checks import check_number
from starsite.model.costs.link_types import link_bandwidth
from starsite.model.costs.tariff import Tariff
from starsite.model.errors import StarsiteError
from starsite.model.facility import check_facility
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites, join_sites
from starsite.ui.review.terms import Answers, Price, SwitchName, Terms, settle_terms
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets import opening

# What a place may be searched for.
Sought = Placed | SwitchName

_PAIRS = ({"lat", "lon"}, {"x", "y"}, {"v", "h"})


@dataclass(frozen=True, slots=True)
class Choices:
    """What the user has chosen or retyped, in place of what the reader would guess."""

    sheet: str | None = None
    columns: dict[str, str | None] = field(default_factory=dict)  # None takes a role's column away
    crs: str | None = None
    country: str | None = None
    skip_hidden: bool = False
    fixes: dict[Cell, str] = field(default_factory=dict)
    places: dict[Placed, Location] = field(default_factory=dict)
    tiers: dict[str, str] = field(default_factory=dict)  # the tariff's tier for a text, or "" for none
    tariff: Tariff | None = None  # from a file, in place of the present one


@dataclass(frozen=True, slots=True)
class OpenSearch:
    """A text typed for a place that did not settle it: what it may mean, or why nothing was found."""

    text: str = ""
    locations: tuple[Location, ...] = ()
    failure: str = ""


@dataclass(eq=False)
class Review:
    """An uploaded file, the user's choices, and the draft of sites that they give."""

    title: str
    source: BinaryIO
    tariff: Tariff
    draft: Draft
    choices: Choices = field(default_factory=Choices)
    answers: Answers = field(default_factory=Answers)
    refusal: str | None = None  # why the last choice was not taken
    key: str = field(default_factory=lambda: uuid4().hex)  # changes with the choices
    identity: str = field(default_factory=lambda: uuid4().hex)  # keeps its widgets from another review's
    searches: dict[Sought, OpenSearch] = field(default_factory=dict)
    pages: dict[str, int] = field(default_factory=dict)  # the page in view of each long list, from 1
    corrected: list[Subject] = field(default_factory=list)  # in the order of their corrections
    row_to_place: int | None = None

    @property
    def known_tariff(self) -> Tariff:
        """The one by which the file's tiers are read."""
        return self.choices.tariff or self.tariff

    def terms(self, sites: Sites, present: Scenario) -> Terms:
        return settle_terms(self.draft, sites, self.answers, self.choices.tariff, present)

    def choose(self, **changes: Any) -> None:
        """Make the draft again. A choice that leaves no table at all is not taken."""
        choices = replace(self.choices, **changes)
        if choices == self.choices:
            return
        try:
            self.draft = draft_sites(
                self.source,
                sheet=choices.sheet,
                columns=choices.columns,
                crs=choices.crs,
                country=choices.country,
                tariff=choices.tariff or self.tariff,
                skip_hidden=choices.skip_hidden,
                fixes=choices.fixes,
                places=choices.places,
                tiers=choices.tiers,
                source_tables=self.draft.source_tables if choices.sheet == self.choices.sheet else None,
            )
        except StarsiteError as error:
            self.refusal = str(error)
        else:
            self.choices, self.refusal = choices, None
            self.corrected = list(dict.fromkeys((*self.corrected, *self.draft.corrections)))
        self.key = uuid4().hex

    def choose_sheet(self, sheet: str) -> None:
        """Columns, cells and rows belong to the old sheet. A town or a tier means the same on any."""
        towns = {subject: at for subject, at in self.choices.places.items() if not isinstance(subject, int)}
        self.choose(sheet=sheet, columns={}, fixes={}, places=towns)

    def choose_column(self, role: str, header: str | None) -> None:
        """The role that had the column lets go, though a name may share one. Coordinates trade columns."""
        present = {**self.draft.columns, **self.choices.columns}
        freed = {
            other: present.get(role) if {role, other} in _PAIRS else None
            for other, taken in present.items()
            if header and taken == header and "name" not in (role, other)
        }
        self.choose(columns={**self.choices.columns, **freed, role: header})

    def column(self, role: str) -> str | None:
        return self.choices.columns.get(role, self.draft.columns.get(role))

    def fix(self, cells: dict[Cell, str]) -> None:
        self.choose(fixes=self.choices.fixes | cells)

    def map_tier(self, text: str, tier: str) -> None:
        self.choose(tiers=self.choices.tiers | {text: tier})

    def give_speed(self, text: str, speed: str) -> None:
        """Make an unknown tier a link type of its own, by adding a speed to its name."""
        if link_bandwidth(named := f"{text} {speed.strip()}") is not None:
            self.map_tier(text, named)
        elif speed.strip():
            self.refusal = f"“{named[:80]}” does not name one speed. Type one with its unit, such as 50 Mbps."

    def _answer(self, **changes: Any) -> None:
        self.answers, self.refusal = replace(self.answers, **changes), None

    def set_term(self, name: str, value: object) -> None:
        with self._refusing():
            if name == "facility":
                check_facility(value := " ".join(str(value).split()))
            self._answer(options=self.answers.options | {name: value})

    def set_price(self, tier: str, part: str, amount: float | None) -> None:
        with self._refusing():
            check_number(f'The price of "{tier}"', amount or 0.0)
            price = self.answers.prices.get(tier, Price())._replace(**{part: amount})
            self._answer(prices=self.answers.prices | {tier: price})

    def set_compare(self, on: bool) -> None:
        self._answer(compare=on)

    def open_tariff(self, file: BinaryIO) -> None:
        with self._refusing():
            self.choose(tariff=read_tariff(file))

    def open_today(self, file: BinaryIO | None, period: str = "month") -> None:
        with self._refusing():
            crs, country = self.choices.crs, self.choices.country
            self._answer(today_file=file and read_locations(file, crs=crs, country=country, period=period))

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except StarsiteError as error:
            self.refusal = str(error)

    def place(self, subject: Sought, location: Location) -> None:
        self.searches.pop(subject, None)
        if isinstance(subject, SwitchName):
            self._answer(today_places=self.answers.today_places | {subject.name: location})
        else:
            self.choose(places=self.choices.places | {subject: location})

    def search(self, subject: Sought, text: str) -> None:
        """A position, or a town that is beyond doubt, is taken at once."""
        self.searches.pop(subject, None)
        if not text.strip():
            return
        try:
            found = search_locations(text, geographic=self.draft.geographic, country=self.choices.country)
        except StarsiteError as error:
            self.searches[subject] = OpenSearch(text, failure=str(error))
            return
        if found.certain:
            self.place(subject, found.locations[0])
        else:
            self.searches[subject] = OpenSearch(text, found.locations)

    def take_back(self, subject: Subject) -> None:
        self.corrected = [other for other in self.corrected if other != subject]
        kinds = {kind: getattr(self.choices, kind).items() for kind in ("fixes", "places", "tiers")}
        self.choose(**{kind: {k: v for k, v in made if k != subject} for kind, made in kinds.items()})


def pending_review(workspace: Workspace) -> Review | None:
    with workspace.reading:
        return workspace.review


def end_review(workspace: Workspace) -> None:
    workspace.review = None


def receive_file(workspace: Workspace, upload: BinaryIO) -> None:
    """A project has nothing to review, and opens at once."""
    tariff = workspace.scenario.cost_model.tariff
    with workspace.reading:
        try:
            if is_project(upload):
                opening.open_project(workspace, load_project(upload))
            else:
                draft = draft_sites(upload, tariff=tariff)
                workspace.review = Review(Path(upload.name).name, upload, tariff, draft)
                workspace.file_error = None
        except StarsiteError as error:
            workspace.file_error = str(error)


class _PastedRows(io.BytesIO):
    name = "Pasted rows"


def receive_rows(workspace: Workspace, text: str) -> None:
    receive_file(workspace, _PastedRows(text.encode(errors="replace")))


def with_more_sites(scenario: Scenario, added: Sites, **options: Any) -> Scenario:
    """What was said of the new rows stays in view, after what was said of the old."""
    sites = scenario.sites
    warnings = tuple(dict.fromkeys((*sites.reading.warnings, *added.reading.warnings)))
    if sites.flow_exponent is not None:
        added = replace(added, weights=added.weights**sites.flow_exponent)
    joined = replace(join_sites(sites, added), reading=replace(sites.reading, warnings=warnings))
    return scenario.with_options(sites=joined, **options)
