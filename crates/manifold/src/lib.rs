//! The residual driver that derives a stochastic slow manifold order by order.
