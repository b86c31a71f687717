"""Estimates for people to read: text and HTML tables, molecule drawings and plots."""
