"""What a problem and its answer are made of. Everything here is frozen, and checked when it is made."""
