"""Write the samples of the guide's two jobs. The places are real; everything else is drawn at random.

python -m scripts.geodata.job_samples
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from geo import geodesic, places

_LINK_TYPES = {"T1": 25, "100 Mbps Ethernet": 24, "1G": 11}  # how many branches have each
_DATA_CENTERS = {"Newark Data Center": "Newark, NJ", "Chicago Data Center": "Chicago, IL"}
_COUNTRIES = {
    "AT": "Austria",
    "BE": "Belgium",
    "DE": "Germany",
    "ES": "Spain",
    "FR": "France",
    "IT": "Italy",
    "PL": "Poland",
}
_CUSTOMERS = 300
_MEDIAN_TONNES = 250
_POSTAL_CODES = places.TABLE.with_name("postal_codes.parquet")
_POSTAL_STEPS = 1000  # to a degree, in that table


def write_job_samples(folder: Path) -> None:
    towns = places.cities(50_000)
    table = pd.DataFrame(
        {
            "city": towns.names,
            "state": towns.regions,
            "country": towns.countries,
            "people": towns.populations,
        },
        index=towns.labels,
    )
    table[["lon", "lat"]] = towns.positions
    table = table[~table.index.duplicated()]
    centers = table.loc[list(_DATA_CENTERS.values())].assign(name=list(_DATA_CENTERS))
    written = {
        "data_centers": centers[["name", "city", "state"]],
        "branches": _branches(table, centers, np.random.default_rng(1)),
        "customers": _customers(table, np.random.default_rng(2)),
    }
    for name, rows in written.items():
        rows.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")


def _branches(towns: pd.DataFrame, centers: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """The largest cities, at most three to a state. Newark serves the East, and Chicago the rest."""
    contiguous = towns[(towns["country"] == "United States") & ~towns["state"].isin(["AK", "HI"])]
    chosen = (
        contiguous.groupby("state").head(3).head(sum(_LINK_TYPES.values())).sort_values(["state", "city"])
    )
    return pd.DataFrame(
        {
            "ID": [f"{number:04}" for number in range(101, 101 + len(chosen))],
            "branch": chosen["city"] + " branch",
            "city": chosen["city"],
            "state": chosen["state"],
            "link type": random.permutation(np.repeat(list(_LINK_TYPES), list(_LINK_TYPES.values()))),
            "served by": np.where(chosen["lon"] > -85, *centers["name"]),
        }
    )


def _customers(towns: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Each has the postal code nearest to a town of the mainland, drawn by population."""
    mainland = towns["country"].isin(_COUNTRIES.values()) & (towns["lat"] > 36)
    mainland &= ~(towns["lon"].between(1, 10) & (towns["lat"] < 41)) & ~(
        (towns["lon"] > 12) & (towns["lat"] < 38.3)
    )
    odds = np.sqrt(towns["people"].to_numpy()) * mainland.to_numpy()
    drawn = towns.iloc[random.choice(len(towns), _CUSTOMERS, replace=False, p=odds / odds.sum())]
    codes = pd.read_parquet(_POSTAL_CODES, filters=[("country", "in", list(_COUNTRIES))])
    tree = KDTree(geodesic.unit_vectors(codes[["lon", "lat"]].to_numpy() / _POSTAL_STEPS))
    nearest = codes.iloc[tree.query(geodesic.unit_vectors(drawn[["lon", "lat"]].to_numpy()))[1]]
    tonnes = np.rint(random.lognormal(np.log(_MEDIAN_TONNES), 0.8, _CUSTOMERS)).astype(int)
    return pd.DataFrame(
        {
            "customer": [f"Customer {number:03}" for number in range(1, _CUSTOMERS + 1)],
            "country": nearest["country"].astype(str).map(_COUNTRIES).to_numpy(),
            "postal code": nearest["code"].to_numpy(),
            "tonnes per year": tonnes,
            "pallets": np.ceil(tonnes / random.uniform(0.4, 0.9, _CUSTOMERS)).astype(int),
        }
    )


if __name__ == "__main__":
    write_job_samples(Path(__file__).parents[2] / "data")
