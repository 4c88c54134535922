//! Prints slow manifold models as text, LaTeX, SymPy and Reduce.
