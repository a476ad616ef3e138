"""Each test runs on every entry of the table, so that a new column is tested by adding it."""

import io
import json
from dataclasses import fields

import numpy as np
import pytest

from starsite.files.exports.json_output import sites_object, to_json
from starsite.files.exports.tables import site_table
from starsite.files.exports.template import template_csv
from starsite.files.project.document import read_project, write_project
from starsite.files.sites.draft import draft_sites
from starsite.files.sites.read import read_sites
from starsite.files.tables.vocabulary import announced_role
from starsite.model.errors import InputError
from starsite.model.scenario import Scenario
from starsite.model.site_columns import LOAD, SITE_COLUMNS
from starsite.model.sites import Sites, column_values, join_sites, select_sites
from starsite.ui.plan import site_table as editor

# For each type: the text of a cell, and what it means.
CELLS = {float: ("2.5", 2.5), int: ("3", 3), str: ("T3", "T3"), bool: ("yes", True)}
NUMERIC = [column for column in SITE_COLUMNS if column.value_type in (int, float)]
every_column = pytest.mark.parametrize("column", SITE_COLUMNS, ids=lambda column: column.key)


def site_file(column, cell=None):
    """The first site gives a value, and the second leaves its cell blank."""
    cell = cell or CELLS[column.value_type][0]
    weight, one = ("weight,", "1,") if column is LOAD else ("", "")  # alone, a load would be the weight
    return io.BytesIO(f"name,x,y,{weight}{column.key}\nA,0,0,{one}{cell}\nB,3,4,{one}\n".encode())


def assert_value_then_default(sites, column):
    np.testing.assert_equal(
        column_values(sites, column).tolist(), [CELLS[column.value_type][1], column.default]
    )


def test_every_array_of_sites_is_a_name_a_position_or_in_the_table():
    sites = Sites.at([(0, 0)], geographic=False)
    arrays = {item.name for item in fields(Sites) if isinstance(getattr(sites, item.name), np.ndarray)}
    assert arrays == {"names", "positions", "vh", *(column.field for column in SITE_COLUMNS)}


@every_column
def test_each_of_its_headers_announces_the_column(column):
    assert {announced_role(header) for header in (column.key, *column.headers.split(","))} == {column.key}


@every_column
def test_a_column_is_read_and_a_blank_cell_takes_the_default(column):
    assert_value_then_default(read_sites(site_file(column)), column)


@every_column
def test_the_review_can_give_a_column_any_header(column):
    content = site_file(column).getvalue().replace(column.key.encode(), b"other")
    draft = draft_sites(io.BytesIO(content), columns={column.key: "other"})
    assert draft.columns[column.key] == "other"
    assert_value_then_default(draft.sites, column)


@every_column
def test_a_column_is_in_the_json(column):
    listed = json.loads(to_json(sites_object(read_sites(site_file(column)))))["sites"]
    assert listed[0][column.key] == CELLS[column.value_type][1]


@every_column
def test_a_project_keeps_a_column(column):
    content = write_project("Title", Scenario(read_sites(site_file(column))), None)
    assert_value_then_default(read_project("file", content).scenario.sites, column)


@every_column
def test_a_project_leaves_out_a_column_of_defaults(column):
    content = write_project("Title", Scenario(Sites.at([(0, 0)], geographic=False)), None)
    assert column.key not in json.loads(content)["sites"]


@every_column
def test_an_exported_column_reads_back_the_same(column):
    assert_value_then_default(read_sites(site_table(read_sites(site_file(column)))), column)


@every_column
def test_a_column_can_be_edited(column):
    sites = Sites.at([(0, 0), (3, 4)], geographic=False)
    table = editor.site_table(sites)
    table.loc[0, column.key] = CELLS[column.value_type][1]
    assert editor.site_columns(["T3"])[column.key]["label"] == column.label
    assert_value_then_default(editor.sites_from_table(table, sites), column)


@every_column
def test_a_column_follows_its_sites_when_they_are_selected_and_joined(column):
    sites = read_sites(site_file(column))
    assert_value_then_default(join_sites(select_sites(sites, [0]), select_sites(sites, [1])), column)


@every_column
def test_the_template_has_a_column(column):
    assert column.key in template_csv().decode("utf-8-sig").splitlines()[0].split(",")


@pytest.mark.parametrize("column", NUMERIC, ids=lambda column: column.key)
def test_a_number_below_the_least_is_refused_in_a_file_and_in_code(column):
    with pytest.raises(InputError, match=f"row 2: {column.key}"):
        read_sites(site_file(column, f"{column.least - 1:g}"))
    with pytest.raises(InputError, match=column.key):
        Sites.at([(0, 0)], geographic=False, **{column.field: [column.least - 1]})
