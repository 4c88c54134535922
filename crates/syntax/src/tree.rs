//! Expressions as they were written.

use crate::error::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Expr {
    pub node: Node,
    pub span: Span,
}

/// Sums and products are flat, so the depth of a tree is no more than its nesting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    /// An unsigned decimal, as typed.
    Number(String),
    Name(String),
    /// Brackets that the user wrote.
    Group(Box<Expr>),
    Sum(Vec<(Sign, Expr)>),
    /// The first factor always multiplies.
    Product(Vec<(Factor, Expr)>),
    Power(Box<Expr>, Box<Expr>),
    /// So many derivatives in `x`.
    Slope(Box<Expr>, u16),
    /// One derivative in `t`.
    Rate(Box<Expr>, Notation),
    /// The value at a lattice site: the index letter and the offset.
    Site(Box<Expr>, char, i16),
    /// One of the known functions, and its argument.
    Call(String, Box<Expr>),
    /// An expression with bare names for arguments: `u(x, t)`, `f(u)`.
    Applied(Box<Expr>, Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Factor {
    Times,
    Over,
}

/// How a time derivative was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// `x'` or `dx/dt`.
    Ordinary,
    /// `u_t` or `∂u/∂t`.
    Partial,
}

#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub left: Expr,
    pub right: Expr,
}

impl Equation {
    pub fn span(&self) -> Span {
        self.left.span.to(self.right.span)
    }

    /// Every part of both sides, from left to right.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.left.parts().chain(self.right.parts())
    }
}

impl Expr {
    /// This expression and all that it holds, from left to right.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            match &next.node {
                Node::Number(_) | Node::Name(_) => {}
                Node::Sum(terms) => pending.extend(terms.iter().rev().map(|(_, term)| term)),
                Node::Product(factors) => pending.extend(factors.iter().rev().map(|(_, own)| own)),
                Node::Power(base, exponent) => pending.extend([&**exponent, &**base]),
                Node::Group(inner)
                | Node::Slope(inner, _)
                | Node::Rate(inner, _)
                | Node::Site(inner, ..)
                | Node::Call(_, inner)
                | Node::Applied(inner, _) => pending.push(inner),
            }
            Some(next)
        })
    }

    /// The name, if this is one under nothing but brackets, arguments and `[i]`.
    pub fn as_name(&self) -> Option<&str> {
        match &self.node {
            Node::Name(name) => Some(name),
            Node::Group(inner) | Node::Site(inner, _, 0) | Node::Applied(inner, _) => {
                inner.as_name()
            }
            _ => None,
        }
    }
}
