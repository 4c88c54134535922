//! `slowfold completions`.

use clap::Args;
use clap_complete::Shell;

use crate::failure::Outcome;
use crate::output::OutputArgs;

#[derive(Args)]
pub struct Completions {
    /// The shell that will read them
    shell: Shell,
    #[command(flatten)]
    output: OutputArgs,
}

impl Completions {
    pub fn run(self, mut whole: clap::Command) -> Outcome {
        // The generator panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut whole, "slowfold", &mut script);
        self.output.write(|out| out.write_all(&script))
    }
}
