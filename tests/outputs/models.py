"""The arguments of `derive` for models with every sort of symbol."""

PAPER = {
    "strong": ["burgers"],
    "weak": ["burgers", "--model", "weak"],
    "consolidated": ["burgers", "--model", "consolidated", "--modes", "4"],
    "alternating": [
        *("burgers", "--noise", "alternating", "--modes", "8", "--manifold", "field"),
        *("--order", "sigma^5+alpha^5+gamma^(5/2)"),
    ],
    "lattice": ["lattice", "--manifold", "field"],
    "weak-lattice": ["lattice", "--model", "weak"],
}

TWO_NOISES = "u_t = nu*u_xx - alpha*u*u_x + sigma*phi1 + sigma*k*u*phi2"
AWKWARD_NAMES = (
    "x' = e*(E*x*y + lambda*I*x^2 + N*H*y + gamma*Symbol*x); "
    "y' = -y/2 + e*(beta*x^2 + Add*y^2) + sigma*S*phi"
)

OTHERS = {
    "cubic-noise": [
        "burgers",
        "--order",
        "sigma^4, alpha^3, gamma",
        "--manifold",
        "grid",
    ],
    "two-noises": [
        TWO_NOISES,
        "--order",
        "sigma^3, alpha^2+gamma^2",
        "--manifold",
        "field",
    ],
    "roots": [TWO_NOISES, "--order", "sigma^3, alpha^2+gamma^2", "--model", "weak"],
    "white": [
        "diffusion",
        "--noise",
        "white",
        "--modes",
        "8",
        "--model",
        "consolidated",
    ],
    "values": ["burgers", "--model", "weak", "--set", "h=1/3,alpha=2"],
    "names": [AWKWARD_NAMES, "--order", "e^4, sigma^4", "--manifold", "grid"],
    "weak-finite": ["triad", "--model", "weak", "--covariance", "exact"],
}

ALL = PAPER | OTHERS
