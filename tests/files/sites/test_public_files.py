"""Files that strangers published, against readings worked out without Starsite."""

import json

import pytest

from starsite.files.sites.read import read_sites
from starsite.model.errors import InputError


@pytest.mark.parametrize("number", range(12))
@pytest.mark.slow
def test_a_public_file_is_read_as_expected(shared, number):
    expected = json.loads((shared / "files" / "expected.json").read_text(encoding="utf-8"))[number]
    path, flags = shared / "files" / expected["file"], expected["flags"]
    if expected.get("refused"):
        with pytest.raises(InputError, match="no columns for the sites' positions"):
            read_sites(path)
        return
    weight = flags[1] if "--weight" in flags else None
    sites = read_sites(path, weight=weight, skip_bad_rows="--skip-bad-rows" in flags)
    assert sites.geographic
    assert len(sites) + len(sites.reading.skipped) == expected["sites"]
    share = expected.get("min_share_located", 1)
    assert len(sites) >= share * expected["sites"]
    assert share * expected["total_weight"] <= sites.weights.sum() <= expected["total_weight"]
    lon, lat = sites.positions.T
    for found, bound in zip(
        (lat.min(), lat.max(), lon.min(), lon.max()), expected["bbox"] or (), strict=False
    ):
        assert bound is None or found == pytest.approx(bound, abs=1e-4)


def test_demand_on_another_sheet_is_pointed_out(shared):
    warnings = read_sites(shared / "files" / "warehouse_case_study.xlsx").reading.warnings
    assert any("weighs 1" in warning and "Demand" in warning for warning in warnings)
