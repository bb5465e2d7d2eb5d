"""What is drawn: the paper, the figures on it, the marks above them, and what lies under the mouse."""
