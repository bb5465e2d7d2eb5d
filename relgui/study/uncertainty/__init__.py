"""What the doubt about the parameters means for the results."""
