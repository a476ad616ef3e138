"""The comparison with today's network, in the words and figures that every page and file shows."""

from dataclasses import dataclass
from typing import NamedTuple

from starsite.model.costs.currency import MONTH, YEAR, Period
from starsite.model.costs.measure import Measure
from starsite.model.formatting import format_share
from starsite.model.plan import Migration, Plan

_ROUNDING = 1e-9  # a difference under this share of the cost is none
_MONTHS_SHOWN = 36  # a longer payback is given in years


class Figure(NamedTuple):
    """One figure of the comparison. It holds none of the user's text but the facility's noun."""

    key: str  # the same whatever the label: "cost", "month", "year", "saving", "share", "moved" and so on
    label: str
    text: str
    value: float | None = None  # the number that `text` shows, for a spreadsheet


@dataclass(frozen=True, slots=True)
class TodaySummary:
    verdict: str  # "saves", "same" or "costs more"
    headline: str  # "Saves $1,200 a month ($14,400 a year), 12.0% of today's $10,000 a month."
    change: str  # "12 of 60 links move, 2 switches open and 1 closes."
    payback: str  # "The one-time cost of $6,000 pays back in 5.0 months."
    figures: tuple[Figure, ...]

    @property
    def sentences(self) -> tuple[str, ...]:
        return tuple(sentence for sentence in (self.headline, self.change, self.payback) if sentence)

    def figure(self, key: str) -> Figure | None:
        return next((figure for figure in self.figures if figure.key == key), None)


def today_summary(plan: Plan) -> TodaySummary | None:
    """None without a baseline. Amounts have no sign: the labels say whether they are saved or added.

    The figures are "cost" (today's), "month" and "year" (or "saving" when the cost is not money), "share",
    "moved", "opened", "closed", "once" and "payback". One that would mean nothing is left out.
    """
    if (migration := plan.migration) is None:
        return None
    saving = migration.saving if abs(migration.saving) > _ROUNDING * plan.cost else 0.0
    verdict = "saves" if saving > 0 else "costs more" if saving else "same"
    figures = (*_savings(plan, saving), *_changes(plan, migration), *_payback(plan, migration))
    shown = {figure.key: figure.text for figure in figures}
    return TodaySummary(
        verdict,
        _headline(plan.scenario.measure, saving, shown),
        _change_sentence(plan, migration),
        _payback_sentence(plan.scenario.measure, migration, shown),
        figures,
    )


def per_period(amount: float, measure: Measure, period: Period) -> float:
    """An amount for the measure's period, as one for a month or for a year."""
    return amount if period == measure.period else amount * measure.period.per_year / period.per_year


def format_months(months: float) -> str:
    if months < 1:
        return "under a month"
    return f"{months:.1f} months" if months <= _MONTHS_SHOWN else f"{months / 12:,.1f} years"


def _savings(plan: Plan, saving: float) -> list[Figure]:
    measure, cost = plan.scenario.measure, plan.cost + saving
    word, amount = "Extra cost" if saving < 0 else "Saving", abs(saving)
    what = "dearest link" if plan.scenario.cost_model.minimax else "cost"
    figures = [Figure("cost", f"Today's {what}", measure.describe(cost), cost)]
    if measure.money:
        for period in (MONTH, YEAR):
            value = per_period(amount, measure, period)
            figures.append(Figure(period.noun, f"{word} a {period.noun}", measure.format(value), value))
    else:
        figures.append(Figure("saving", word, measure.describe(amount), amount))
    if cost > 0:
        figures.append(Figure("share", f"{word} as a share", format_share(amount / cost), amount / cost))
    return figures


def _changes(plan: Plan, migration: Migration) -> list[Figure]:
    moved, opened, closed = _counts(migration)
    reword = plan.scenario.reword
    return [
        Figure("moved", "Links that move", f"{moved:,} of {len(migration.moved):,}", moved),
        Figure("opened", reword("Switches opened"), f"{opened:,}", opened),
        Figure("closed", reword("Switches closed"), f"{closed:,}", closed),
    ]


def _payback(plan: Plan, migration: Migration) -> list[Figure]:
    measure, once, months = plan.scenario.measure, migration.one_time_cost, migration.payback_months
    if not once:
        return []
    if not measure.money:
        return [Figure("once", "One-time cost", measure.prices.format(once), once)]
    return [
        Figure("once", "One-time cost", measure.format(once), once),
        Figure("payback", "Payback", "never" if months is None else format_months(months), months),
    ]


def _headline(measure: Measure, saving: float, shown: dict[str, str]) -> str:
    if not saving:
        return f"Costs the same as today, {shown['cost']}."
    amount = measure.describe(abs(saving))
    if measure.money:
        other = YEAR if measure.period == MONTH else MONTH
        amount += f" ({shown[other.noun]} a {other.noun})"
    if saving > 0:
        return f"Saves {amount}, {shown['share']} of today's {shown['cost']}."
    share = f", {shown['share']} above" if "share" in shown else ", against"
    return f"Costs an extra {amount}{share} today's {shown['cost']}."


def _change_sentence(plan: Plan, migration: Migration) -> str:
    moved, opened, closed = _counts(migration)
    total = len(migration.moved)
    links = f"{moved:,} of {total:,} link{'s' * (total != 1)} move{'s' * (moved == 1)}"
    opens = {0: "no switch opens", 1: "1 switch opens"}.get(opened, f"{opened:,} switches open")
    closes = {0: "none closes", 1: "1 closes"}.get(closed, f"{closed:,} close")
    return plan.scenario.reword(f"{links if moved else 'No link moves'}, {opens} and {closes}.")


def _payback_sentence(measure: Measure, migration: Migration, shown: dict[str, str]) -> str:
    if not migration.one_time_cost:
        changes = migration.moved.any() or migration.opened.any()
        return "No one-time cost is counted." if changes else ""
    once = f"The one-time cost of {shown['once']}"
    if not measure.money:
        return f"{once} has no payback time, since the plan's cost is not money."
    if migration.payback_months is None:
        return f"{once} never pays back, since nothing is saved."
    return f"{once} pays back in {shown['payback']}."


def _counts(migration: Migration) -> tuple[int, int, int]:
    return int(migration.moved.sum()), int(migration.opened.sum()), int(migration.closed.sum())
