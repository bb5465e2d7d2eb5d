"""Which solver each kind of model needs."""
