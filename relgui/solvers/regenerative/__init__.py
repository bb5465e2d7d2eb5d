"""Semi-Markov and Markov regenerative processes: models with times that are not exponential.

periods.py cuts the process at the instants at which it forgets its past, and kernel.py tabulates what
happens between two of them. long_run.py needs only the kernel's integrals. marching.py solves the Markov
renewal equation, one collocation.py panel at a time, and curves.py reads the measures off its solution.
"""
