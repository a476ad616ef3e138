"""What a plan must respect besides being cheap."""

from dataclasses import dataclass

from starsite.model.sites import Sites


@dataclass(frozen=True, slots=True)
class Rules:
    # Switches that stay where they are. They come first among a plan's switches, under these names.
    existing: Sites | None = None

    @property
    def in_force(self) -> tuple[str, ...]:
        """The rules that are set, in a planner's words."""
        return ("existing switches",) if self.existing else ()
