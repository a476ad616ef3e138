"""Build the table of data-center markets: python -m scripts.geodata.metros

The list is model-compiled from general knowledge of where colocation is sold, not from a survey. Positions
are those of the towns' table. A stored plan at a market that is moved or removed is made afresh on opening.
"""

import json
from pathlib import Path

import pandas as pd

from geo import metros, places

# By state, province or country. A market whose buildings lie outside its city is written "town (market)".
_NORTH_AMERICA = {
    "AZ": "Phoenix",
    "CA": "Santa Clara (Silicon Valley); Los Angeles; Sacramento; San Diego",
    "CO": "Denver",
    "FL": "Miami; Jacksonville; Orlando; Tampa",
    "GA": "Atlanta",
    "HI": "Honolulu",
    "IA": "Des Moines",
    "IL": "Elk Grove Village (Chicago)",
    "IN": "Indianapolis",
    "MA": "Boston",
    "MD": "Baltimore",
    "MI": "Southfield (Detroit)",
    "MN": "Minneapolis",
    "MO": "Kansas City; St. Louis",
    "NC": "Charlotte; Raleigh",
    "NE": "Omaha",
    "NJ": "Secaucus (New York)",
    "NM": "Albuquerque",
    "NV": "Las Vegas; Reno",
    "OH": "Columbus; Cincinnati; Cleveland",
    "OK": "Oklahoma City",
    "OR": "Hillsboro (Portland)",
    "PA": "Philadelphia; Pittsburgh",
    "TN": "Nashville; Memphis",
    "TX": "Dallas; Austin; Houston; San Antonio",
    "UT": "Salt Lake City",
    "VA": "Ashburn (Northern Virginia); Richmond",
    "WA": "Seattle; Quincy (Central Washington)",
    "AB": "Calgary",
    "BC": "Vancouver",
    "ON": "Toronto",
    "QC": "Montréal",
    "Mexico": "Santiago de Querétaro; Mexico City; Monterrey",
}
_LATIN_AMERICA = {
    "Argentina": "Buenos Aires",
    "Brazil": "Barueri (São Paulo); Rio de Janeiro; Fortaleza; Porto Alegre",
    "Chile": "Santiago",
    "Colombia": "Bogotá",
    "Costa Rica": "San José",
    "Panama": "Panama City",
    "Peru": "Lima",
    "Uruguay": "Montevideo",
}
_EUROPE = {
    "Austria": "Vienna",
    "Belgium": "Brussels",
    "Bulgaria": "Sofia",
    "Croatia": "Zagreb",
    "Czechia": "Prague",
    "Denmark": "Copenhagen",
    "Estonia": "Tallinn",
    "Finland": "Helsinki",
    "France": "Paris; Marseille; Lyon",
    "Germany": "Frankfurt am Main; Berlin; Munich; Hamburg; Düsseldorf",
    "Greece": "Athens",
    "Hungary": "Budapest",
    "Iceland": "Reykjavík",
    "Ireland": "Dublin",
    "Italy": "Milan; Rome",
    "Luxembourg": "Luxembourg",
    "Norway": "Oslo",
    "Poland": "Warsaw",
    "Portugal": "Lisbon",
    "Romania": "Bucharest",
    "Russia": "Moscow",
    "Spain": "Madrid; Barcelona",
    "Sweden": "Stockholm",
    "Switzerland": "Zürich; Geneva",
    "The Netherlands": "Amsterdam",
    "Turkey": "Istanbul",
    "Ukraine": "Kyiv",
    "United Kingdom": "Slough (London); Manchester; Newport (South Wales); Edinburgh",
}
_MIDDLE_EAST_AND_AFRICA = {
    "Bahrain": "Manama",
    "Israel": "Tel Aviv",
    "Oman": "Muscat",
    "Qatar": "Doha",
    "Saudi Arabia": "Riyadh; Jeddah",
    "United Arab Emirates": "Dubai; Abu Dhabi",
    "Angola": "Luanda",
    "Djibouti": "Djibouti",
    "Egypt": "Cairo",
    "Ghana": "Accra",
    "Kenya": "Nairobi",
    "Morocco": "Casablanca",
    "Nigeria": "Lagos",
    "South Africa": "Johannesburg; Cape Town",
}
_ASIA_AND_OCEANIA = {
    "Bangladesh": "Dhaka",
    "China": "Beijing; Shanghai; Guangzhou; Chengdu",
    "Hong Kong": "Hong Kong",
    "India": "Navi Mumbai (Mumbai); Chennai; Noida (Delhi); Bengaluru; Hyderabad; Kolkata",
    "Indonesia": "Jakarta",
    "Japan": "Tokyo; Osaka",
    "Kazakhstan": "Almaty",
    "Malaysia": "Kuala Lumpur; Johor Bahru",
    "Pakistan": "Karachi",
    "Philippines": "Manila",
    "Singapore": "Singapore",
    "South Korea": "Seoul; Busan",
    "Taiwan": "Taipei",
    "Thailand": "Bangkok",
    "Vietnam": "Ho Chi Minh City; Hanoi",
    "ACT": "Canberra",
    "NSW": "Sydney",
    "QLD": "Brisbane",
    "VIC": "Melbourne",
    "WA": "Perth",
    "New Zealand": "Auckland",
}
_REGIONS = (_NORTH_AMERICA, _LATIN_AMERICA, _EUROPE, _MIDDLE_EAST_AND_AFRICA, _ASIA_AND_OCEANIA)


def write_metros(path: Path) -> None:
    """Each name means its largest bearer in that state or country."""
    towns = pd.read_parquet(places.TABLE).sort_values("population", ascending=False, kind="stable")
    towns["area"] = towns["region"].astype(str).replace("", None).fillna(towns["country"].astype(str))
    towns = towns.drop_duplicates(["name", "area"]).set_index(["name", "area"])
    lines = []
    for area, entries in (pair for region in _REGIONS for pair in region.items()):
        for entry in entries.split("; "):
            town, bracket, market = entry.partition(" (")
            position = [towns[axis][town, area] / places.STEPS_PER_DEGREE for axis in ("lon", "lat")]
            label = town if town == area else f"{town}, {area}"
            lines.append(json.dumps({label + bracket + market: position}, ensure_ascii=False)[1:-1])
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    write_metros(metros.TABLE)
