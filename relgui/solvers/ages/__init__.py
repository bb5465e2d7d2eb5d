"""Models that no exact method covers: several time laws at once, or laws with a schedule.

The method is that of supplementary variables. With the age of each running clock added to the state, the
process is Markov, and its density obeys a transport equation. basis.py discretises one age by the
discontinuous Galerkin method, and expansion.py joins those into one linear system p′ = p·Q that looks like a
Markov chain, though some of its rates are negative. stepping.py and marching.py follow it through time, and
limits.py finds its long run. refinement.py solves ever finer systems, and their differences give the error.

A large scheduled chain is the case with no ages, so it is solved here too.
"""
