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

ENZYME = ["x' = e*(-x + (x + k - l)*y); y' = x - (x + k)*y + sigma*phi", "--slow", "x"]
TOGGLE = "x' = (2 + mu)/(1 + y^2) - x + sigma*sqrt(x)*phi; y' = (2 + mu)/(1 + x^2) - y"
SPIRAL = "x' = e*y1*y2; y1' = -y1 - w*y2 + sigma*phi; y2' = w*y1 - 2*y2 + e*x^2"
CUBIC = "x' = e*(x*p + q*r); p' = q; q' = r; r' = -a*p - b*q - c*r + e*x^2 + sigma*phi"
FUNCTIONS = "x' = e*(y*exp(-x) + x^n*cos(y) - tanh(x)); y' = sqrt(1 + x^2)*log(x) - y + sigma*phi"
BRUSSELATOR = "x' = a - (2 + a^2 + mu)*x + x^2*y; y' = (1 + a^2 + mu)*x - x^2*y"
FIELDS = "u_t = u_xx + alpha*(u - u^3 - v) + sigma*phi1; v_t = d*v_xx + alpha*u*v + sigma*phi2"
WEAK = ["--model", "weak", "--covariance", "exact"]
WALLS = ["--left", "u=0", "--right", "u=0"]

# Systems with no elements, whose coefficients or variables are more than monomials.
GENERAL = {
    "equilibrium": [TOGGLE, "--at", "x=1, y=1", "--order", "|s|^4+mu^2+sigma^3", *WEAK],
    "start": [TOGGLE, "--at", "x=1, y=1", "--order", "sigma^2, |s|^3+mu^2", "--manifold", "start"],
    "complex-rates": [SPIRAL, "--order", "sigma^3, e^3", "--manifold", "grid"],
    "long-coefficients": [CUBIC, "--order", "sigma^3, e^4", *WEAK],
    "enzyme": [*ENZYME, "--order", "sigma^3, e^4", "--manifold", "start"],
    "weak-enzyme": [*ENZYME, "--order", "sigma^3, e^4", *WEAK, "--calculus", "ito"],
    "functions": [FUNCTIONS, "--slow", "x", "--order", "sigma^2, e^3", *WEAK],
    "small-mass": ["x' = v; m*v' = -(1 + x^2)*v - x + sigma*phi", "--order", "sigma^3, m^2", *WEAK],
    "fast-spiral": [
        *("x' = p*q; eps*p' = x - p - q + sigma*sqrt(eps)*phi; eps*q' = p - q", "--manifold"),
        *("grid", "--order", "sigma^3, eps^2"),
    ],
    "hopf": [BRUSSELATOR, "--at", "x=a, y=(1 + a^2 + mu)/a", "--order", "|s|^6+mu^3"],
    "forced": ["x' = v; v' = -x + e*(f*cos(t) - c*v - x^3)", "--order", "e^3"],
    "interval": [
        *("u_t = u_xx + pi^2/L^2*u - e*u*u_x + sigma*phi", "--domain", "0..L", *WALLS),
        *("--modes", "4", "--order", "sigma^2, e^3", "--manifold", "field"),
    ],
}

# Grids with more than one periodic field of second order.
GRIDS = {
    "two-fields": [FIELDS, "--order", "sigma^3, alpha^2+gamma^2", "--manifold", "field"],
    "weak-two-fields": [FIELDS, "--order", "sigma^3, alpha^3+gamma^2", *WEAK],
    "fourth-order": ["u_t = -k*u_xxxx - alpha*(u_xx + u*u_x) + sigma*phi"],
    "ends": ["burgers", "--left", "u=b", "--right", "u_x=-k*u", "--manifold", "grid"],
    "weak-ends": ["burgers", "--left", "u_x=b", "--right", "u=0", *WEAK],
}
