"""From a path to bytes: which files it stands for, where they are, and how they are packed."""
