"""Semi-Markov and Markov regenerative processes: models with times that are not exponential.

The method is Markov renewal theory. From a regeneration in node i, the *global kernel* Kᵢⱼ(t) is the
probability that the next one comes by t, in node j. The *local kernel* Eᵢⱼ(t) is that none has come by t and
the system is in state j. The transition probabilities V then solve the Markov renewal equation

    V(t) = E(t) + ∫₀ᵗ dK(u)·V(t − u)         K is (nodes, nodes); E and V are (nodes, states)

periods.py cuts the process at its regenerations, and kernel.py tabulates both kernels. long_run.py needs
only their integrals. marching.py solves the equation, one collocation.py panel at a time, and curves.py
reads the measures off its solution.
"""
