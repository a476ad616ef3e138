"""The box for a rule that is one number."""

from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import optional_number


def show_amount(
    workspace: Workspace,
    rule: str,
    label: str,
    about: str,
    *,
    unset: float | None = None,
    step: float = 10.0,
    disabled: bool = False,
) -> None:
    """A rule that is lifted by unsetting it, or by 0."""
    optional_number(
        workspace,
        f"rule-{rule}",
        getattr(workspace.scenario.rules, rule) or None,
        lambda value: workspace.set_options(**{rule: value or unset}),
        label=workspace.scenario.reword(label),
        help=workspace.scenario.reword(about),
        placeholder="Not set",
        step=step,
        disabled=disabled,
    )
