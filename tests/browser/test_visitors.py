"""Ten people at one server."""

import numpy as np
from playwright.sync_api import expect

from starsite.files.project.document import write_project
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from tests.browser.plan_page import PlanPage
from tests.browser.reference import best_cost, dollars

VISITORS, SITES = 10, 5
PRICES = {"T1": 7, "T3": 30}


class Visitor:
    def __init__(self, number, folder):
        random = np.random.default_rng(number)
        self.name, self.switches = f"Visitor {number}", 2 + number % 3
        positions = random.uniform((-120, 30), (-75, 47), (SITES, 2)).round(3).tolist()
        tiers = random.choice(list(PRICES), SITES)
        self.sites = [(*at, PRICES[tier]) for at, tier in zip(positions, tiers, strict=True)]
        # A project without a plan. It needs no review, which spares each tab building its map twice more.
        sites = Sites.at(positions, geographic=True, names=[self.name] * SITES, tiers=tiers)
        self.file = folder / f"visitor-{number}.starsite"
        self.file.write_bytes(write_project(self.name, Scenario(sites), None))


def test_ten_visitors_who_edit_at_once_each_get_their_own_plan(new_visitor, app_url, tmp_path):
    visitors = [Visitor(number, tmp_path) for number in range(VISITORS)]
    # Narrower than this, the sidebar is folded away.
    apps = [PlanPage(new_visitor(800, 480), app_url, wait=False) for _ in visitors]
    everyone = list(zip(visitors, apps, strict=True))
    for app in apps:
        app.settle()

    # Each step is begun in every tab before any tab's answer is awaited.
    for visitor, app in everyone:
        app.upload(visitor.file)
    for visitor, app in everyone:
        expect(app.title).to_contain_text(f"{visitor.name} · {SITES} sites")
    for visitor, app in everyone:
        app.ask_for_switches(visitor.switches)
    for visitor, app in everyone:
        expect(app.figure("cost")).to_have_text(dollars(best_cost(visitor.sites, visitor.switches)))

    # Half of them undo, which must take back their own last step and nobody else's.
    for app in apps[::2]:
        app.page.get_by_role("button", name="Undo").dispatch_event("click")
    for number, (visitor, app) in enumerate(everyone):
        switches = visitor.switches if number % 2 else 1
        expect(app.markers).to_have_count(switches)
        expect(app.figure("cost")).to_have_text(dollars(best_cost(visitor.sites, switches)))
        expect(app.page.locator('[data-figure="longest"]')).to_contain_text(f"from {visitor.name}")
