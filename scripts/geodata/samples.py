"""Write the sample site files whose places come from GeoNames."""

from pathlib import Path

import pandas as pd

from geo import places

# GeoNames does not say which places are incorporated. These large ones are not. Model-labelled.
_NOT_CITIES = ["Arlington, VA", "Brandon, FL", "Cypress, TX", "Enterprise, NV", "Metairie, LA"]

# An invented network: each city's tier, and whether its link is redundant.
_PACIFIC = {
    "Tokyo, Japan": ("T3", "yes"),
    "Osaka, Japan": ("T1", "no"),
    "Seoul, South Korea": ("T3", "no"),
    "Shanghai, China": ("T1", "yes"),
    "Taipei, Taiwan": ("T1", "no"),
    "Manila, Philippines": ("T1", "no"),
    "Singapore, Singapore": ("T1", "yes"),
    "Petropavlovsk-Kamchatsky, Russia": ("ISDN", "no"),
    "Port Moresby, Papua New Guinea": ("ISDN", "no"),
    "Brisbane, QLD": ("T1", "no"),
    "Sydney, NSW": ("T3", "yes"),
    "Melbourne, VIC": ("T1", "no"),
    "Nouméa, New Caledonia": ("ISDN", "no"),
    "Auckland, New Zealand": ("T3", "no"),
    "Wellington, New Zealand": ("T1", "no"),
    "Suva, Fiji": ("T1", "no"),
    "Nuku‘alofa, Tonga": ("ISDN", "no"),
    "Apia, Samoa": ("ISDN", "no"),
    "Papeete, French Polynesia": ("ISDN", "no"),
    "Honolulu, HI": ("T3", "no"),
    "Anchorage, AK": ("T1", "no"),
    "Vancouver, BC": ("T1", "no"),
    "Seattle, WA": ("T3", "no"),
    "San Francisco, CA": ("T3", "yes"),
    "Los Angeles, CA": ("T3", "no"),
}


def write_samples(folder: Path) -> None:
    towns = places.cities(10_000)
    lon, lat = towns.positions.T
    table = pd.DataFrame({"name": towns.labels, "lat": lat, "lon": lon, "population": towns.populations})

    contiguous = (towns.countries == "United States") & ~pd.Series(towns.regions).isin(["AK", "HI"])
    us_cities = table[contiguous & ~table["name"].isin(_NOT_CITIES)].head(300)
    us_cities.to_csv(folder / "us_cities.csv", index=False, lineterminator="\n")

    pacific = table.drop_duplicates("name").set_index("name").loc[list(_PACIFIC), ["lat", "lon"]]
    pacific[["tier", "redundant"]] = list(_PACIFIC.values())
    pacific.to_csv(folder / "pacific.csv", lineterminator="\n")
