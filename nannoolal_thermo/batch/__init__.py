"""Screening many structures at once."""
