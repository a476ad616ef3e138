"""What one visitor is working on, and the planning that runs for it."""
