"""From a solution to a priced and verified plan. The search shares none of this."""
