"""Give each text of a tier column its tier: one of the tariff's, or a link type that has no price yet."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from starsite.model.costs.link_types import link_bandwidth, link_technology
from starsite.model.costs.tariff import Tariff

# Other names for the same lines.
_SAME_TIERS = ({"t1", "ds1"}, {"t3", "ds3"}, {"isdn", "bri", "isdnbri", "rdsi", "rdis", "rnis"})


def name_tiers(counts: Counter[str], tariff: Tariff) -> tuple[dict[str, str], dict[str, str]]:
    """The tier of each text that has one, and those among them that were matched by their speed.

    `counts` has the rows of each text. Link types that the tariff lacks go by their commonest spelling.
    """
    exact = {name.casefold(): name for name in tariff.names}
    loose = {_key(name): name for name in ("", *tariff.names)}
    for same in _SAME_TIERS:
        if listed := sorted(same & loose.keys()):
            loose = dict.fromkeys(same, loose[listed[0]]) | loose
    named = {text: name for text in counts if (name := exact.get(text.casefold(), loose.get(_key(text))))}
    named |= {text: "" for text in ("", *counts) if not _key(text)}
    priced: dict[float, list[str]] = {}
    for tier in tariff.tiers:
        priced.setdefault(link_bandwidth(tier.name) or tier.bandwidth, []).append(tier.name)
    unpriced: dict[float, dict[str, str]] = {}  # by speed and technology
    by_speed = {}
    # A bare speed comes last, so that it finds every technology that it could mean.
    for text in sorted(counts, key=lambda text: (not link_technology(text), -counts[text])):
        if text in named or (speed := link_bandwidth(text)) is None:
            continue
        others = unpriced.setdefault(speed, {})
        name = _only_fit(text, priced.get(speed, ())) or _only_fit(text, others.values())
        named[text] = name or others.setdefault(link_technology(text), " ".join(text.split()))
        if _key(named[text]) != _key(text):
            by_speed[text] = named[text]
    return named, by_speed


def _only_fit(text: str, names: Iterable[str]) -> str | None:
    """Among names of the text's speed, the only one that it can mean. 100M DSL is not 100M Ethernet."""
    own, kinds = link_technology(text), {name: link_technology(name) for name in names}
    same = [name for name, kind in kinds.items() if kind == own]
    alike = [name for name, kind in kinds.items() if not own or (own == "ethernet" and not kind)]
    return fitting[0] if len(fitting := same or alike) == 1 else None


def _key(text: str) -> str:
    return re.sub(r"[\s_\u2010-\u2014-]|(?<=\w)\.$", "", unicodedata.normalize("NFKC", text).casefold())
