"""What a page (a tab) tells the window, and what the window gives it."""
