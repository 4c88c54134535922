// See driver.py. `parameters.rs` is an expression that takes each parameter from `next()`, and each
// feature of the model is a `cfg`.
mod model;

fn print(numbers: Vec<f64>) {
    println!("{}", numbers.iter().map(|number| format!("{number:e} ")).collect::<String>());
}

fn main() {
    for path in std::env::args().skip(1) {
        let text = std::fs::read_to_string(path).unwrap();
        let mut numbers = text.split_whitespace().map(|word| word.parse::<f64>().unwrap());
        let mut next = || numbers.next().unwrap();
        let elements = next() as usize;
        let p = include!("parameters.rs");
        let state: Vec<f64> = (0..model::state_count(elements)).map(|_| next()).collect();
        let increments: Vec<f64> = (0..model::noise_count(elements)).map(|_| next()).collect();
        let _rest: Vec<f64> = numbers.collect();
        macro_rules! call {
            ($name:ident $(, $argument:expr)*) => {{
                #[cfg(with_timed)]
                let value = model::$name($($argument,)* _rest[0], &p);
                #[cfg(not(with_timed))]
                let value = model::$name($($argument,)* &p);
                value
            }};
        }
        print(call!(drift, &state));
        print(call!(noise, &state).concat());
        print(call!(apply_noise, &state, &increments));
        print(call!(manifold, &state));
        #[cfg(with_field)]
        print(call!(field, &state, _rest[1]));
        #[cfg(not(with_field))]
        println!();
        #[cfg(with_start)]
        print(call!(start, &_rest[2..]).expect("too far from the manifold"));
        #[cfg(not(with_start))]
        println!();
        #[cfg(with_conditions)]
        print(call!(conditions, &state));
        #[cfg(not(with_conditions))]
        println!();
    }
}
