"""Contrast and labels, as axe-core judges them, and a phone's width. One page load serves every page."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Page, expect

from tests.browser.plan_page import PlanPage

PHONE, DESK = {"width": 390, "height": 800}, {"width": 1280, "height": 800}
# Each page, and something that it draws last.
PAGES = {
    "Scenarios": ".js-plotly-plot",
    "Cost surface": ".figures",
    "Linked switches": '.map[aria-busy="false"]',
    "Methods": ".js-plotly-plot",
    "Plan": '.map[aria-busy="false"]',
}
# Faults in Streamlit's own markup, which an app cannot set: the rule, and the elements that are let off.
STREAMLITS = {
    # The upload box has the role "presentation", and yet a label and a tabindex.
    "presentation-role-conflict": '[data-testid="stFileUploaderDropzone"]',
}
_AUDIT = """async excused => {
    const {violations} = await axe.run({resultTypes: ["violations"], elementRef: true});
    return violations.flatMap(({id, nodes}) => nodes
        .filter(node => !(id in excused && node.element.matches(excused[id])))
        .map(node => `${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`));
}"""
# Contrast is judged on the final colors. Awaiting a transition's end has no time limit, so it is ended.
_END_TRANSITIONS = """document.getAnimations()
    .filter(each => each instanceof CSSTransition).forEach(each => each.finish())"""


def faults(page: Page, where: str) -> list[str]:
    page.evaluate(_END_TRANSITIONS)
    return [f"{where}: {fault}" for fault in page.evaluate(_AUDIT, STREAMLITS)]


def wait_for(page: Page, name: str) -> None:
    expect(page.get_by_role("heading", level=1)).to_have_text(name)
    expect(page.locator(PAGES[name]).first).to_be_visible()
    expect(page.locator('[data-stale="true"], .progress.working')).to_have_count(0)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def use_theme(page: Page, scheme: str) -> None:
    page.emulate_media(color_scheme=scheme)
    expect(page.get_by_test_id("stApp")).to_have_css("color-scheme", scheme)


def test_every_page_is_readable_and_labelled_in_both_themes_and_on_a_phone(new_visitor, app_url):
    page = new_visitor(PHONE["width"], PHONE["height"])
    page.add_init_script("localStorage.setItem('stSidebarCollapsed-', 'false')")  # it was last left open
    plan, sidebar = PlanPage(page, app_url), page.get_by_test_id("stSidebar")
    page.evaluate(Axe().axe_script)
    expect(sidebar).to_have_attribute("data-collapsed", "true")
    expect(plan.figure("cost")).to_be_in_viewport(ratio=1)
    expect(plan.map).to_be_in_viewport(ratio=0.6)

    found = []
    for name in PAGES:
        page.get_by_test_id("stExpandSidebarButton").click()
        sidebar.get_by_role("link", name=name).click()
        expect(sidebar).to_have_attribute("data-collapsed", "true")
        wait_for(page, name)
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth"), name
        found += faults(page, f"{name}, phone")

        page.set_viewport_size(DESK)
        expect(sidebar).to_have_attribute("data-collapsed", "false")
        for scheme in ("dark", "light"):
            use_theme(page, scheme)
            wait_for(page, name)
            found += faults(page, f"{name}, {scheme}")
        page.set_viewport_size(PHONE)
        expect(sidebar).to_have_attribute("data-collapsed", "true")
    assert not found, "\n".join(found)
