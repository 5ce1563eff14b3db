"""What `cugraph-tc doctor` does: describe the machine, check every job, and time them."""
