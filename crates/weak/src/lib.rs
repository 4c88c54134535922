//! Weak, consolidated and Itô forms of stochastic slow manifold models.
