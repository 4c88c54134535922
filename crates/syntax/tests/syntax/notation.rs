//! Each way of typing an equation gives what the clean form gives.

use crate::{assert_same, problem};

#[test]
fn burgers_equation_in_many_hands() {
    for typed in [
        "u_t = u_xx − α u u_x + σ φ",
        "u_t=u_xx-αuu_x+σϕ",
        "du/dt = u_xx - alpha*u*u_x + sigma*phi",
        "du/dt = d^2u/dx^2 - alpha u du/dx + sigma phi",
        "d/dt u = d²/dx² u - alpha/2 d(u^2)/dx + sigma phi",
        "∂u/∂t + α u ∂u/∂x = ∂²u/∂x² + σφ(x,t)",
        "∂u(x,t)/∂t = ∂/∂x(∂u/∂x - αu²/2) + σφ",
        "∂_t u = ∂_x^2 u - ½α ∂_x u² + σφ",
        "∂t u = ∂xx u - α u ∂x u + σφ",
        "∂ₜu = uₓₓ − α·u×uₓ + σ⋅φ",
        "u' = ∇²u - α u ∇u + σφ",
        "𝑢_𝑡 = 𝑢_{𝑥𝑥} − 𝛼𝑢𝑢_𝑥 + 𝜎𝜙",
        "u_t - u_xx + alpha*(u**2/2)_x - sigma*phi = 0",
        "u_xx + sigma*phi = u_t + alpha[u^{2}]_x/2",
        "2u_t = 2u_xx - 2alpha*u*u_x + 2sigma*phi;",
        "u_t = u_xx - 0.5*alpha*(u^2)_x + 1e0*sigma*phi # Burgers",
        "\u{feff}u_t\u{a0}=\tu_xx\r\n  - alpha*u*u_x +\r\n  sigma*phi\r\n",
        "u_t = u_xx - u*u_x + phi",
        "u_t = Δu - α uu_x + σφ",
        "du/dt = ∆u - α u u_x + σφ",
        r"\partial_t u = \partial_x^{2} u - \alpha u\,\partial_x u + \sigma\varphi",
        r"$\frac{\partial u}{\partial t} + \alpha uu_x = \frac{\partial^2 u}{\partial x^2} + \sigma\phi.$",
        r"\[ u_t = \Delta u - \frac{\alpha}{2}\frac{d}{d x}\left(u^2\right) + \sigma \cdot \phi \]",
        r"u_t = \nabla^2 u - \frac12\alpha\big(u^{2}\big)_x + \sigma\phi % Burgers",
    ] {
        assert_same(typed, "u_t = u_xx - alpha*u*u_x + sigma*phi");
    }
}

#[test]
fn a_lattice_in_many_hands() {
    for typed in [
        "du_i/dt = 4/h^2 (u_{i+1}-2u_i+u_{i-1}) - α/h u_i(u_{i+1}-u_{i-1}) + σφ_i(t)",
        "u[j]' = (u[j + 1] - 2u[j] + u[j - 1])/(h/2)^2 - α u (u[j+1] - u[j-1])/h + σφ",
        "u_t[n] = 4h⁻²(u[n+1] - 2u[n] + u[n-1]) - α/h*u[n]*(u[n+1] - u[n-1]) + σφ[n]",
        "u̇ᵢ = 4/h²(uᵢ₊₁ − 2uᵢ + uᵢ₋₁) − α/h uᵢ(uᵢ₊₁ − uᵢ₋₁) + σφᵢ",
    ] {
        let clean = "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) - alpha/h*u[i]*(u[i+1] - u[i-1]) \
                     + sigma*phi[i]";
        assert_same(typed, clean);
    }
}

#[test]
fn a_finite_system_in_many_hands() {
    for typed in [
        "ẋ = −e x y₁, ẏ₁ = −y₁ + 2e x² + σφ₂",
        "dx/dt = -e*x*y1\n\ndy1/dt = -y1 + 2e*x**2 + sigma*phi_2\n",
        "∂x/∂t = -e*x*y1; ∂y1/∂t + y1 = 2*e*x^2 + sigma*phi2",
        "x_t = -e*x*y1\n-y1_t = y1 - 2*e*x^2 - sigma*phi2",
        "x′(t) = -e x(t) y1(t); y1’ = -y1 + e(x^2 + x^2) + σφ2(t)",
    ] {
        assert_same(typed, "x' = -e*x*y1; y1' = -y1 + 2*e*x^2 + sigma*phi2");
    }
}

#[test]
fn a_system_pasted_from_latex() {
    let typed = r"\begin{align}
        \dot{x}_1 &= -\varepsilon x_1y + \frac{k_{-1}}{\mathrm{Re}}\epsilon x_1, \label{eq:a} \\
        \frac{\mathrm{d}y}{\mathrm{d}t} &= -k_{\text{on}} y \nonumber \\
          &\quad + \epsilon ax_1^2 + \sigma\phi.
        \end{align}";
    let clean = "x_1' = -ε*x_1*y + k_m1/Re*ε*x_1; y' = -k_on*y + ε*a*x_1^2 + σφ";
    assert_same(typed, clean);
}

#[test]
fn a_sign_in_a_subscript_becomes_a_letter() {
    assert_eq!(problem("x' = (k_{+1} - k_{-1} - k₋₂)*x").equations, "x' = (k_p1 - k_m1 - k_m2)*x");
}

#[test]
fn a_higher_derivative_in_time_brings_new_unknowns() {
    for typed in [
        "x'' + c*x' = e*x^3",
        "d²x/dt² + c dx/dt = e x³",
        r"\ddot x + c\dot x = ex^3",
        "ẍ + cẋ = e x³",
    ] {
        assert_same(typed, "x' = v; v' = -c*v + e*x^3");
    }
    assert_same("x_ttt = -v*x_tt; y' = x' - y", "x' = v1; v1' = v2; v2' = -v*v2; y' = v1 - y");
    assert_eq!(problem("x'' = -x'").notes, ["To make the system first order, it has v for x'."]);
}

#[test]
fn delta_is_the_laplacian_only_in_a_pde_that_has_no_other() {
    assert_same("u_t = Δu + αΔ(u^3) - αΔ²u", "u_t = u_xx + alpha*((u^3)_xx - u_xxxx)");
    for typed in
        ["x' = -Δx", "u' = -Δu", "u' = Δv; v' = -Δu", "x_t = Δy; y_t = -Δx", "u_t = u_xx + αΔu"]
    {
        let problem = problem(typed);
        assert!(problem.equations.contains("Delta*"), "{typed}");
        assert!(problem.notes[0].starts_with("Delta is read as a constant"), "{typed}");
    }
}

#[test]
fn a_name_before_a_bracketed_sum_multiplies_it() {
    assert_same("u_t = u_xx + r u(1 - u)", "u_t = u_xx + r*u - r*u^2");
    assert_same("u_t = u_xx + alpha[u - u^3]", "u_t = u_xx + alpha*u - alpha*u^3");
}

#[test]
fn a_d_that_starts_no_derivative_is_a_name() {
    assert_eq!(problem("u_t = d*u_xx + alpha*d2/delta").equations, "u_t = d*u_xx + alpha*d2/delta");
}

#[test]
fn the_equations_keep_their_shape_unless_something_is_put_in() {
    for (typed, kept) in [
        ("∂u/∂t+α(u²/2)_x=0.1u_xx", "u_t + alpha*(u^2/2)_x = 0.1*u_xx"),
        ("u_t = µ u_xx + α Ω k_1*-u", "u_t = mu*u_xx + alpha*Omega*k_1*(-u)"),
        ("dx/dt=ε x y\ndy/dt=-y", "x' = epsilon*x*y; y' = -y"),
        ("v_t = 2v_xx/c + v - v³ + 3φ", "v_t = 2/c*v_xx + alpha*(v - v^3) + 3*sigma*phi"),
    ] {
        assert_eq!(problem(typed).equations, kept);
    }
}
