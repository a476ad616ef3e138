"""The user's own terms: their money, their tariff and their network today."""
