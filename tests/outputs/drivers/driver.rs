// See driver.py. `parameters.rs` is an expression that takes each parameter from `next()`.
mod model;

fn print(numbers: Vec<f64>) {
    println!("{}", numbers.iter().map(|number| format!("{number:e} ")).collect::<String>());
}

fn main() {
    for path in std::env::args().skip(1) {
        let text = std::fs::read_to_string(path).unwrap();
        let mut words = text.split_whitespace();
        let mut next = || words.next().unwrap().parse::<f64>().unwrap();
        let elements = next() as usize;
        let p = include!("parameters.rs");
        let state: Vec<f64> = (0..model::state_count(elements)).map(|_| next()).collect();
        let increments: Vec<f64> = (0..model::noise_count(elements)).map(|_| next()).collect();
        print(model::drift(&state, &p));
        print(model::noise(&state, &p).concat());
        print(model::apply_noise(&state, &increments, &p));
        print(model::manifold(&state, &p));
    }
}
