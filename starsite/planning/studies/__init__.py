"""Many plans around one scenario, to defend a decision with."""
