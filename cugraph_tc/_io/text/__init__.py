"""Edge lists in text: from bytes to lines, a dialect, cells, and at last typed columns."""
