//! Expressions as they were written.

use slowfold_noise::Offset;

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
    Product(Vec<(Operator, Expr)>),
    Power(Box<Expr>, Box<Expr>),
    /// So many derivatives in `x`.
    Slope(Box<Expr>, u16),
    /// One derivative in `t`.
    Rate(Box<Expr>, Notation),
    /// The value at a lattice site: the index letter and the offset.
    Site(Box<Expr>, char, Offset),
    /// `dx`, `dt` or `dW`, without its `d`. None is left in the standard form.
    Increment(String),
    /// One of the known functions, and its arguments.
    Call(String, Vec<Expr>),
    /// An expression with bare names for arguments: `u(x, t)`, `f(u)`.
    Applied(Box<Expr>, Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Times,
    Over,
    /// No mark and no space, before a bracket: `r(1 - u)`.
    Touching,
    /// No mark, in any other place.
    Beside,
    /// Stratonovich's `∘`.
    Circle,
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

    pub fn sides_mut(&mut self) -> [&mut Expr; 2] {
        [&mut self.left, &mut self.right]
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
            pending.extend(next.children().into_iter().rev());
            Some(next)
        })
    }

    /// The expressions that this one is made of.
    pub fn children(&self) -> Vec<&Self> {
        match &self.node {
            Node::Number(_) | Node::Name(_) | Node::Increment(_) => Vec::new(),
            Node::Call(_, arguments) => arguments.iter().collect(),
            Node::Sum(terms) => terms.iter().map(|(_, term)| term).collect(),
            Node::Product(factors) => factors.iter().map(|(_, factor)| factor).collect(),
            Node::Power(base, exponent) => vec![base, exponent],
            Node::Group(inner)
            | Node::Slope(inner, _)
            | Node::Rate(inner, _)
            | Node::Site(inner, ..)
            | Node::Applied(inner, _) => vec![inner],
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.node {
            Node::Number(_) | Node::Name(_) | Node::Increment(_) => Vec::new(),
            Node::Call(_, arguments) => arguments.iter_mut().collect(),
            Node::Sum(terms) => terms.iter_mut().map(|(_, term)| term).collect(),
            Node::Product(factors) => factors.iter_mut().map(|(_, factor)| factor).collect(),
            Node::Power(base, exponent) => vec![base, exponent],
            Node::Group(inner)
            | Node::Slope(inner, _)
            | Node::Rate(inner, _)
            | Node::Site(inner, ..)
            | Node::Applied(inner, _) => vec![inner],
        }
    }

    /// Replaces each outermost part for which `change` gives a node.
    pub fn replace(&mut self, change: &mut impl FnMut(&Self) -> Option<Node>) {
        match change(self) {
            Some(node) => self.node = node,
            None => self.children_mut().into_iter().for_each(|child| child.replace(change)),
        }
    }

    /// Whether `name` is written anywhere in this.
    pub fn holds(&self, name: &str) -> bool {
        self.parts().any(|part| matches!(&part.node, Node::Name(own) if own == name))
    }

    /// This without any brackets around it.
    pub fn ungrouped(&self) -> &Self {
        match &self.node {
            Node::Group(inner) => inner.ungrouped(),
            _ => self,
        }
    }

    /// Says that this and all its parts were typed at `span`.
    pub fn relocate(&mut self, span: Span) {
        self.span = span;
        self.children_mut().into_iter().for_each(|child| child.relocate(span));
    }

    /// The name of a repeated time derivative, and how many times it is taken.
    pub fn as_rate(&self) -> Option<(&str, usize)> {
        match &self.node {
            Node::Rate(inner, _) => match inner.as_name() {
                Some(name) => Some((name, 1)),
                None => inner.as_rate().map(|(name, count)| (name, count + 1)),
            },
            Node::Group(inner) | Node::Site(inner, _, Offset(0)) | Node::Applied(inner, _) => {
                inner.as_rate()
            }
            _ => None,
        }
    }

    /// The name, if this is one under nothing but brackets, arguments and `[i]`.
    pub fn as_name(&self) -> Option<&str> {
        match &self.node {
            Node::Name(name) => Some(name),
            Node::Group(inner) | Node::Site(inner, _, Offset(0)) | Node::Applied(inner, _) => {
                inner.as_name()
            }
            _ => None,
        }
    }
}
