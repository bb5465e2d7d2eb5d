"""Units across a whole model: its checks, its mean times, and a change of its time unit."""
