"""The second process, which computes for the window, and the jobs that it is sent."""
