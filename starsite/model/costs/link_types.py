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

# Generations of mobile networks, which are no gigabits.
_MOBILE = re.compile(
    r"^[345]g$|\b[345]g\b.*\b(lte|nr|fwa|mobile|cellular|wireless|backup)\b|\blte\b.*\b[345]g\b"
)
_ETHERNET = re.compile(r"eth(ernet)?|fe|ge|gbe|gige|faste|fastethernet|gigabitethernet")
_FILLERS = {"line", "link", "circuit", "port", "access", "fast", "gigabit"}
_SYNONYMS = {"ds1": "t1", "ds3": "t3"}


@lru_cache(maxsize=1024)
def link_bandwidth(name: str) -> float | None:
    """Mbit/s, or None if the name gives no speed or more than one."""
    text = " ".join(name.casefold().split())
    if (whole := _STANDARDS.get(re.sub(r"[\s_-]", "", text))) is not None:
        return round(whole, 6)
    if len(text) > 80 or _SEVERAL.search(text) or _MOBILE.search(text):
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


@lru_cache(maxsize=1024)
def link_technology(name: str) -> str:
    """What a link type says besides its speed: "ethernet" for 10GbE, "oc3" for OC-3, and "" for 1G."""
    text = _SPEED.sub(lambda found: " ethernet " * found[0].endswith("e"), " ".join(name.casefold().split()))
    text = re.sub(r"\b(t|e|ds|oc|stm)[ _-](?=\d)", r"\1", re.sub(r"[\d.]+g?base\S*", "ethernet", text))
    words = {"ethernet" if _ETHERNET.fullmatch(word) else word for word in re.findall(r"[^\W_]+", text)}
    return " ".join(sorted({_SYNONYMS.get(word, word) for word in words - _FILLERS}))


def _number(text: str) -> float:
    grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text)
    return float(text.replace(",", "" if grouped else "."))
