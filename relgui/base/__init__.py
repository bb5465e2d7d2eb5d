"""What every layer uses: errors, numbers, names, units, progress and parallel work."""
