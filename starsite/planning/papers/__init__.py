"""The papers' methods side by side, their experiments, and Lee's linked switches."""
