"""Every export of any list opens again as the same list."""

import csv
import io
from dataclasses import replace

import geopandas
import numpy as np
import pytest

import starsite
from geo import vh
from starsite.files.exports.formats import FORMATS
from starsite.files.exports.saving import check_target, save_plan
from starsite.files.formats import size_limits
from starsite.files.project import size
from starsite.model.sites import Sites

NAMES = {
    "digits": ["00417", "00052", "0", "01200", "12345678901234567890"],
    "numbers": ["1.50", "1,200", "1e5", "-0", "39.74", "48:08:15", "5%"],
    "dates": ["2024-01-02", "1/2/2024", "MAR1", "12:30"],
    "towns": ["Paris", "Springfield, IL", "Texas", "JFK"],
    "formulas": ["=1+1", "a;=1+1", "b\t@c", "c;'=1", "d\n-1", '="007"', "'=x", "' =y", 'e;"+1"'],
    "errors": ["#REF! Ltd", "N/A", "#1", "NaN", "None", "null", "inf"],
    "booleans": ["TRUE", "false", "yes", "no", "T1"],
    "totals": ["Total", "Grand total", "Sum", "Average"],
    "remarks": ["# closed", "// old", "---", "Source: survey", "sep=;", "name", "lat", "_x0041_"],
    "duplicates": ["Depot", "Depot", "depot"],
    "blanks": ["", "Depot", ""],
}
FIELDS = ("tiers", "circuits", "redundant", "geographic", "vh_only", "served_by")


def random_plan(kind, seed):
    random = np.random.default_rng([seed, list(NAMES).index(kind)])
    names = random.permutation(NAMES[kind])[: 1 if seed == 1 else None].tolist()
    count, surface = len(names), random.choice(["earth", "plane", "grid", "both"])
    points = random.uniform((-110, 32), (-80, 44), (count, 2)).round(random.choice([0, 3, 12]))
    columns = {}
    if surface in ("grid", "both"):
        columns = {"vh": vh.to_vh(points).round(), "vh_only": surface == "grid"}
        points = vh.from_vh(columns["vh"]) if surface == "grid" else points
    tiers = random.choice(["", "T1", "T3"][: random.choice([1, 3])], count)
    weights = random.choice([0, 1, 2, 1.544, 1200, 1e-7], count)
    weights[0] = 2
    extra = {"Account": [f"{number:04}" for number in range(count)], "Remark": NAMES[kind][:count]}
    if seed != 1:
        columns["loads"] = random.choice([np.nan, 0, 2.5, 1200], count)
        columns["served_by"] = random.choice(["", "Dallas", "007"], count).tolist()
    sites = Sites.at(
        points,
        geographic=surface != "plane",
        names=names,
        weights=np.where(tiers == "", weights, 1),
        tiers=tiers.tolist(),
        circuits=np.where(tiers == "", 1, random.integers(1, 4, count)),
        redundant=random.random(count) < 0.4,
        extra=extra if any(names) else {},  # without any name, the reader names sites by such a column
        **columns,
    )
    dual = count > 2 and seed % 2 == 0
    return starsite.plan(sites, switches=1 + dual, dual_home=dual, proof=False)


def as_lists(extra):
    return {header: cells.tolist() for header, cells in extra.items()}


def reopened(plan, suffix, folder):
    path = folder / f"plan{suffix}"
    save_plan(plan, path, FORMATS)
    return starsite.read_sites(path)


@pytest.mark.parametrize("kind", NAMES)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_every_export_reopens_whole(kind, seed, tmp_path):
    plan = random_plan(kind, seed)
    sites = plan.scenario.sites
    for suffix in (suffix for suffix, form in FORMATS.items() if not form.refusal(sites)):
        again = reopened(plan, suffix, tmp_path)
        # A site without a name gets one from its place in the list.
        numbered = [name or f"Site {number}" for number, name in enumerate(sites.names, start=1)]
        assert again.names.tolist() in (sites.names.tolist(), numbered), suffix
        assert as_lists(again.extra) == as_lists(sites.extra), suffix
        for field in FIELDS:
            assert np.array_equal(getattr(again, field), getattr(sites, field)), (suffix, field)
        for field in ("positions", "weights", "loads", "vh"):
            np.testing.assert_allclose(getattr(again, field), getattr(sites, field), 1e-13, err_msg=suffix)


def plan_of(names):
    sites = Sites.at([(10, 50), (11, 51)], geographic=True, names=names, weights=[5, 1])
    return starsite.plan(sites, switches=1, proof=False)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_site_named_as_a_failed_formula_comes_back_numbered_with_a_warning(suffix, tmp_path):
    again = reopened(plan_of(["#REF!", "b"]), suffix, tmp_path)
    assert (again.names.tolist(), again.weights.tolist()) == (["Site 1", "b"], [5, 1])
    assert "#REF!" in " ".join(again.reading.warnings)


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("name", NAMES["formulas"])
def test_no_separator_makes_a_formula_of_a_name(separator, name):
    plan = plan_of([name, "plain"])
    plan = replace(plan, network=replace(plan.network, names=np.array([name], dtype=object)))
    text = io.StringIO(FORMATS[".csv"].write(plan).decode("utf-8-sig"), newline="")
    cells = [cell for row in csv.reader(text, delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_a_name_too_long_for_a_cell_is_refused_and_not_cut(suffix, tmp_path):
    assert len(reopened(plan_of(["a" * 32_767, "b"]), suffix, tmp_path).names[0]) == 32_767
    with pytest.raises(starsite.InputError, match=r"at most 32,767 characters.* has 32,768.*\.gpkg"):
        reopened(plan_of(["a" * 32_768, "b"]), suffix, tmp_path)


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".kml"])
def test_a_link_of_no_length_keeps_its_row_and_has_no_line(suffix, tmp_path):
    save_plan(plan_of(["at the switch", "away"]), path := tmp_path / f"plan{suffix}", FORMATS)
    chosen = {"where": "layer = 'Links'"} if suffix == ".geojson" else {"layer": "Links"}
    missing, line = geopandas.read_file(path, **chosen).geometry
    assert missing is None
    assert line.is_valid


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_file_too_large_to_open_again_is_not_written(suffix, tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "MOST_BYTES", 100)
    monkeypatch.setattr(size, "MOST_BYTES", 100)
    cause = "the most that can be opened" if suffix == ".starsite" else "cannot be opened again"
    with pytest.raises(starsite.InputError, match=cause):
        save_plan(plan_of(["a", "b"]), tmp_path / f"plan{suffix}", FORMATS)
    assert not list(tmp_path.iterdir())


def test_a_folder_that_denies_writing_is_tried_once(tmp_path, monkeypatch):
    sites, tries = plan_of(["a", "b"]).scenario.sites, []

    def deny(path, *_):
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    with monkeypatch.context() as patch:
        patch.setattr("os.open", deny)
        with pytest.raises(starsite.InputError, match="Access is denied"):
            check_target(tmp_path / "plan.csv", [], sites, FORMATS)
    assert len(tries) == 1
