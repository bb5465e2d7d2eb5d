"""From the texts that any reader found to a model."""
