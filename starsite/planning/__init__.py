"""From a Scenario to a Plan: project, solve, price, check."""
