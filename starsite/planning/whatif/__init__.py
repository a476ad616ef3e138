"""What a plan would cost with a switch somewhere else."""
