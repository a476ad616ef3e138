"""The ways to start on other sites: a file, a sample, or nothing."""

import os
from pathlib import Path
from typing import BinaryIO

from starsite.files.reading import read_sites
from starsite.files.samples import SAMPLES, Sample, load_sample
from starsite.model.errors import StarsiteError
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.workspace import Study, Workspace


def first_workspace() -> Workspace:
    """The file named on the command line, or else the first sample."""
    workspace = Workspace(Study(SAMPLES[0].title, load_sample(SAMPLES[0])))
    if path := os.environ.get("STARSITE_OPEN"):
        open_file(workspace, Path(path))
    return workspace


def open_file(workspace: Workspace, source: Path | BinaryIO) -> None:
    """Replace the sites with the file's. A file that cannot be used leaves them as they were."""
    try:
        sites = read_sites(source, tariff=workspace.scenario.cost_model.tariff)
        scenario = _with_new_sites(workspace.scenario, sites)
    except StarsiteError as error:
        workspace.file_error = str(error)
    else:
        workspace.open(Path(source.name).name, scenario)


def open_sample(workspace: Workspace, sample: Sample) -> None:
    workspace.open(sample.title, load_sample(sample))


def start_empty(workspace: Workspace) -> None:
    workspace.open("New network", _with_new_sites(workspace.scenario, Sites.at([], geographic=True)))


def _with_new_sites(scenario: Scenario, sites: Sites) -> Scenario:
    """The tariff and units carry over. Pins and the kind of distance belong to the old sites."""
    switches = max(1, min(scenario.switches, len(sites)))
    return scenario.with_options(sites=sites, switches=switches, distance=None, norm=2.0, existing=None)
