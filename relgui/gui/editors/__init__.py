"""The forms that edit a model's elements, time laws, blocks and schedule."""
