"""From a scenario to switch positions and an allocation: the engines, and the choice among them."""
