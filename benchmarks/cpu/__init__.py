"""The CPU engine against its peers."""
