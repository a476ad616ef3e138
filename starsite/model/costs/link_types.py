"""The bandwidth of a link type that names a speed or a standard, such as "100 Mbps Ethernet" or "OC-3"."""

import re
from functools import lru_cache

_STS_1, _STM_1 = 51.84, 155.52
# In Mbit/s, by the name without its spaces and dashes.
_STANDARDS = {
    **dict.fromkeys(("t1", "ds1", "j1"), 1.544),
    **dict.fromkeys(("t3", "ds3"), 44.736),
    **dict.fromkeys(("ds0", "e0"), 0.064),
    **dict.fromkeys(("fe", "fastethernet", "faste"), 100.0),
    **dict.fromkeys(("ge", "gbe", "gige", "gigabit", "gigabitethernet"), 1000.0),
    "isdn": 0.128,
    "e1": 2.048,
    "e3": 34.368,
    "e4": 139.264,
    **{f"oc{n}{c}": n * _STS_1 for n in (1, 3, 12, 24, 48, 192, 768) for c in ("", "c")},
    **{f"stm{n}": n * _STM_1 for n in (1, 4, 16, 64, 256)},
}
_MEGABITS = {"k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}
_SPEED = re.compile(
    r"(?<![\w.,/])(?P<number>[1-9]\d{0,2}(?:,\d{3})+|\d+(?:[.,]\d+)?)[ -]?"
    r"(?P<prefix>kilo|mega?|giga?|tera|[kmg]|t(?=b))(?:b(?:its?)?(?:/?s|ps|/sec)?)?e?(?![\w/])"
)
_BASE = re.compile(r"(?<![\w.])(?P<number>\d+(?:\.\d+)?)(?P<prefix>g?)base")
# Several circuits, or two speeds, are not one link type.
_SEVERAL = re.compile(r"\d ?[x×*] ?\w|[x×*] ?\d|\+")


@lru_cache(maxsize=1024)
def link_bandwidth(name: str) -> float | None:
    """Mbit/s, or None if the name gives no speed or more than one."""
    text = " ".join(name.casefold().split())
    if (whole := _STANDARDS.get(re.sub(r"[\s_-]", "", text))) is not None:
        return round(whole, 6)
    if len(text) > 80 or _SEVERAL.search(text):
        return None
    speeds = {
        _number(found["number"]) * _MEGABITS[found["prefix"][:1] or "m"]
        for pattern in (_SPEED, _BASE)
        for found in pattern.finditer(text)
    }
    if not speeds:
        words = re.findall(r"[a-z]+[ -]?\d+c?\b|fast ethernet|[a-z]+", text)
        speeds = {_STANDARDS[key] for word in words if (key := re.sub(r"[ -]", "", word)) in _STANDARDS}
    return round(speeds.pop(), 6) or None if len(speeds) == 1 else None


def _number(text: str) -> float:
    grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text)
    return float(text.replace(",", "" if grouped else "."))
