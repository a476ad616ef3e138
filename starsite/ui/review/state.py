"""An upload that is under review, and the corrections made to it so far."""

import io
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, BinaryIO
from uuid import uuid4

from starsite.files.project.opening import is_project, load_project
from starsite.files.sites.draft import BadRow, Draft, draft_sites
from starsite.model.errors import StarsiteError
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites, join_sites
from starsite.model.tariff import Tariff
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets import opening

_PAIRS = ({"lat", "lon"}, {"x", "y"}, {"v", "h"})


@dataclass(frozen=True, slots=True)
class Choices:
    """What the user has chosen or retyped, in place of what the reader would guess."""

    sheet: str | None = None
    columns: dict[str, str | None] = field(default_factory=dict)  # None takes a role's column away
    crs: str | None = None
    country: str | None = None
    fixes: dict[tuple[int, str], str] = field(default_factory=dict)  # by row number and header


@dataclass(eq=False)
class Review:
    """An uploaded file, the user's choices, and the draft of sites that they give."""

    title: str
    source: BinaryIO
    tariff: Tariff
    draft: Draft
    choices: Choices = field(default_factory=Choices)
    refusal: str | None = None  # why the last choice was not taken
    key: str = field(default_factory=lambda: uuid4().hex)  # changes with the choices

    def choose(self, **changes: Any) -> None:
        """Read the source again. A choice that leaves no table at all is not taken."""
        choices = replace(self.choices, **changes)
        try:
            self.draft = draft_sites(
                self.source,
                sheet=choices.sheet,
                columns=choices.columns,
                crs=choices.crs,
                country=choices.country,
                tariff=self.tariff,
                fixes=choices.fixes,
            )
        except StarsiteError as error:
            self.refusal = str(error)
        else:
            self.choices, self.refusal = choices, None
        self.key = uuid4().hex

    def choose_sheet(self, sheet: str) -> None:
        self.choose(sheet=sheet, columns={}, fixes={})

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

    def fix(self, cells: dict[tuple[int, str], str]) -> None:
        self.choose(fixes=self.choices.fixes | cells)

    def cells(self, bad: BadRow) -> list[str]:
        """The row as it stands, with what was typed over it."""
        pairs = zip(self.draft.headers, bad.cells, strict=True)
        return [self.choices.fixes.get((bad.row, header), cell) for header, cell in pairs]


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


def with_more_sites(scenario: Scenario, added: Sites) -> Scenario:
    """What was said of the new rows stays in view, after what was said of the old."""
    sites = scenario.sites
    warnings = tuple(dict.fromkeys((*sites.reading.warnings, *added.reading.warnings)))
    if sites.flow_exponent is not None:
        added = replace(added, weights=added.weights**sites.flow_exponent)
    joined = replace(join_sites(sites, added), reading=replace(sites.reading, warnings=warnings))
    return scenario.with_options(sites=joined)
