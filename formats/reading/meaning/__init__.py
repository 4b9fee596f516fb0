"""What each column of a file stands for."""
