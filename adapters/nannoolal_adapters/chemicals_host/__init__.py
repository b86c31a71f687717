"""Hooks in chemicals: its constants, and its search for a compound."""
