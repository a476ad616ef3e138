"""The table of a site's columns, besides its name and position.

The reader, the review, the table editor, the JSON, the exports, the template and the project file all follow
`SITE_COLUMNS`. A new column is an entry here and a field of `Sites`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starsite.model.checks import LARGEST_NUMBER, Flags, Floats, Texts, refuse_any
from starsite.model.costs.tariff import DEFAULT_TARIFF

DTYPES: dict[type, Any] = {str: object, bool: bool, int: np.int64, float: float}


@dataclass(frozen=True, slots=True, kw_only=True)
class SiteColumn:
    """One value that every site has, and how it is read, checked, stored and exported."""

    key: str  # its name in the JSON, in exports and in a project, and its role in the reader
    field: str  # of `Sites`
    label: str  # on screen
    value_type: type  # float, int, str or bool
    default: Any  # what a blank cell means. NaN lets a float stay blank.
    headers: str  # those that it is found by, between commas, the most telling first
    description: str  # for the template's notes
    least: float = 0
    most: float = LARGEST_NUMBER
    # From which sites have a tier, to those whose value is written out even when it is the default.
    always_written: Callable[[Flags], Flags] = np.zeros_like

    @property
    def dtype(self) -> Any:
        return DTYPES[self.value_type]

    @property
    def whole_range(self) -> str:
        return f"a whole number from {self.least:,.0f} to {self.most:,.0f}"

    def defaults(self, count: int) -> NDArray[Any]:
        return np.full(count, self.default, dtype=self.dtype)

    def is_default(self, values: NDArray[Any]) -> Flags:
        blank_number = self.value_type is float and np.isnan(self.default)
        return np.asarray(np.isnan(values) if blank_number else values == self.default)

    def in_range(self, numbers: Floats) -> Flags:
        """Which numbers the column can hold, without rounding them."""
        within = (numbers >= self.least) & (numbers <= self.most)
        return within & (numbers == np.floor(numbers)) if self.value_type is int else within

    def check(self, names: Texts, values: NDArray[Any]) -> None:
        """Raise an error that names the sites whose value is out of range."""
        if self.value_type is float:
            cause = f"the {self.key} must be a number from {self.least:g} to {self.most:g}."
            refuse_any("Site", names, ~(self.in_range(values) | self.is_default(values)), cause)
        elif self.value_type is int:
            cause = f"{self.key} must be a whole number of {self.least:g} or more."
            refuse_any("Site", names, values < self.least, cause)


WEIGHT = SiteColumn(
    key="weight",
    field="weights",
    label="Weight",
    value_type=float,
    default=1.0,
    headers=(
        "weight, weights, peso, poids, gewicht, gewichtung, ponderación, pondération, 权重, 權重, 重量, "
        "demand, demands, demanda, demande, nachfrage, bedarf, domanda, 需求量, 需求, "
        "traffic, tráfico, tráfego, trafic, verkehr, 流量, volume, volumes, volumen, 货量, 运量, 销量, "
        "quantity, qty, cantidad, quantidade, qtd, qtde, quantité, qté, menge, 数量, tonnage, throughput, "
        "orders, pallets, deliveries, parcels, pedidos, commandes, aufträge, paletten, sendungen, "
        "shipments, population, pop, población, população, populacion, bevölkerung, bevoelkerung, einwohner, "
        "einwohnerzahl, inhabitants, residents, habitantes, habitants, popolazione, abitanti, 人口, население"
    ),
    description="Instead of a tier: demand, population or any other cost per unit of distance.",
    always_written=lambda tiered: ~tiered,
)
TIER = SiteColumn(
    key="tier",
    field="tiers",
    label="Tier",
    value_type=str,
    default="",
    headers=(
        "tier, bandwidth tier, link type, line type, circuit type, service tier, connection type, "
        "tipo de enlace, tipo de línea, tipo de linha, type de liaison, type de ligne, leitungstyp, 线路类型"
    ),
    description=f"The kind of line: {', '.join(DEFAULT_TARIFF.names)}, a speed such as 1G, or your own tier.",
)
CIRCUITS = SiteColumn(
    key="circuits",
    field="circuits",
    label="Circuits",
    value_type=int,
    default=1,
    headers=(
        "circuits, circuit count, number of circuits, no of circuits, num circuits, circuitos, "
        "nombre de circuits, leitungen, 电路数, 线路数"
    ),
    description="How many lines of that tier the site needs. Blank means 1.",
    least=1,
    most=10**9,
    always_written=lambda tiered: tiered,
)
REDUNDANT = SiteColumn(
    key="redundant",
    field="redundant",
    label="Redundant",
    value_type=bool,
    default=False,
    headers=(
        "redundant, redundancy, is redundant, redundante, redundancia, redondant, redondance, redundanz, 冗余"
    ),
    description="yes if the site needs a second link, which doubles its cost. Blank means no.",
    always_written=np.ones_like,
)
LOAD = SiteColumn(
    key="load",
    field="loads",
    label="Load",
    value_type=float,
    default=np.nan,
    headers="load, loads, site load, carga, carico, auslastung, 负载",
    description="What the site counts against a capacity, when that is not its weight or its bandwidth.",
)
SERVED_BY = SiteColumn(
    key="served_by",
    field="served_by",
    label="Served by",
    value_type=str,
    default="",
    headers=(
        "served by, servido por, atendido por, abastecido por, almacén actual, centro actual, cd actual, "
        "cd atual, armazém atual, desservi par, servi par, livré par, entrepôt actuel, dépôt actuel, "
        "site de rattachement, beliefert von, beliefert durch, versorgt von, versorgt durch, bedient von, "
        "aktuelles lager, aktuelles rechenzentrum, servito da, magazzino attuale, 当前仓库, 所属仓库"
    ),
    description="Which of today's switches serves the site. Blank means the cheapest.",
)

# In the order of the JSON, the exports and the project file.
SITE_COLUMNS = (WEIGHT, TIER, CIRCUITS, REDUNDANT, LOAD, SERVED_BY)
# In the order of the tables that people fill in. The weight stands in for a tier, and comes last.
FORM_COLUMNS = (*(column for column in SITE_COLUMNS if column is not WEIGHT), WEIGHT)
