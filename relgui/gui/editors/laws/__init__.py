"""The part of the inspector that says how long an arrow takes."""
