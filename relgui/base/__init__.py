"""What every layer uses: errors, numbers, units, progress and parallel work."""
