"""What is printed: summaries, JSON, progress, and text that suits any terminal and shell."""
