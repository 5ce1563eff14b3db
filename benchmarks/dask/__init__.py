"""Batch jobs: their speed and their memory."""
