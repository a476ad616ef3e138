"""Tell from a header which part of a place it holds, and of which end: "Dest ZIP" is a destination's."""

import re
from typing import NamedTuple

from starsite.files.tables.vocabulary import (
    ADDRESSES,
    HEADERS,
    KEYWORDS,
    PLACES,
    column_words,
    mentions,
    phrases,
)

# The first that a header mentions is its end, so "Bill to" and "Ship from" are not destinations.
_ENDS = {
    "billing": phrases(
        "billing, bill, invoice, invoicing, sold, payer, mailing, mail, facturación, facturation, "
        "faturamento, cobrança, fatturazione, rechnung, rechnungs"
    ),
    "origin": phrases(
        "origin, orig, org, o, from, source, src, pickup, pick up, shipper, sender, consignor, start, "
        "departure, origen, origem, origine, desde, départ, expéditeur, remitente, partenza, mittente, von, "
        "abgang, abgangs, absender, versand, herkunft, quelle, abhol, van, 出发, 起点, 始发, 发货"
    ),
    "a": phrases("a"),
    "b": phrases("b"),
    "z": phrases("z"),
    "destination": phrases(
        "destination, dest, dst, to, target, ship, shipping, delivery, deliver, dropoff, drop, consignee, "
        "receiver, recipient, end, arrival, destino, hasta, entrega, envío, destinatario, arrivée, "
        "livraison, destinataire, destinazione, consegna, nach, ziel, empfänger, empfangs, liefer, "
        "lieferung, naar, 目的, 终点, 到达, 收货"
    ),
    "customer": phrases("customer, cust, client, cliente, kunde, kunden, store, shop, site, branch, 客户"),
    "supplier": phrases("supplier, vendor, seller, proveedor, fornecedor, fournisseur, lieferant"),
    "facility": phrases(
        "warehouse, dc, depot, plant, factory, hub, switch, hq, headquarters, almacén, entrepôt, lager, werk"
    ),
}
_FILLERS = set(
    phrases(
        "name, code, cd, abbr, abbreviation, iso, alpha, us, of, the, de, del, do, da, du, di, la, line, "
        "side, nombre, nome, nom, código, deg, degrees, decimal, province, region, or, and"
    )
)
_PARTS = {
    "lat": KEYWORDS["lat"],
    "lon": (*KEYWORDS["lon"], "long"),
    "position": KEYWORDS["position"],
    "x": ("x", "easting"),
    "y": ("y", "northing"),
    "zip": (*HEADERS["zip"], *KEYWORDS["zip"]),
    "city": (*KEYWORDS["city"], *HEADERS["city"]),
    "state": HEADERS["state"],
    "country": HEADERS["country"],
    "place": (*ADDRESSES, *PLACES),
    "name": KEYWORDS["name"],
}
_DIGIT_COUNTS = re.compile(r"\b(3|4|5|9|digits?)\b")  # as in ZIP3 and ZIP+4


class EndHeader(NamedTuple):
    """A header taken apart."""

    part: str  # a role, or "place" for a column that may hold a whole place
    end: str  # "" when the header names none


def is_known_end(end: str) -> bool:
    """Whether the words surely tell one of a row's places from another, as "ASCII" in a header does not."""
    return end in _ENDS or end in ("1", "2", "3", "d")


def end_header(header: str) -> EndHeader | None:
    """None for a header that says nothing of a place."""
    words = column_words(re.sub(r"[()\[\]]", " ", header))
    for part, keywords in _PARTS.items():
        if mentioned := [keyword for keyword in keywords if mentions(words, (keyword,))]:
            rest = f" {words} "
            for keyword in sorted(mentioned, key=len, reverse=True):
                rest = rest.replace(keyword if keyword >= "\u3400" else f" {keyword} ", " ")
            if part == "zip":
                rest = _DIGIT_COUNTS.sub(" ", rest)
            return EndHeader(part, _end(re.sub(r"\b(iso|alpha) [23]\b", " ", rest)))
    end = _end(words)
    bare = end in _ENDS and all(word in ("end", "point") or _end(word) in _ENDS for word in words.split())
    # "Customer" and "Site" head names, whereas "Origin" and "Plant" may head places.
    return EndHeader("place", end) if bare and len(words) > 1 and end != "customer" else None


def _end(rest: str) -> str:
    words = " ".join(word for word in rest.split() if word not in _FILLERS)
    # The o of "Ciudad o municipio" and the a of "Ville à livrer" are not ends.
    told = " ".join(word for word in words.split() if len(word) > 1 or word >= "\u3400")
    text = words if told in ("", "end", "loc", "site") else told
    return next((end for end, keywords in _ENDS.items() if mentions(text, keywords)), words)
