"""The rules that a plan must respect: their settings, their descriptions, and which go together."""
