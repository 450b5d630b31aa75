"""The second process, which computes for the window, and the jobs that it is sent.

A job runs a *step*: a function whose first argument is a `RunContext`. It gives a result and
*notices*, which are warnings for the user. The *kernels* are the functions compiled with numba.
"""
