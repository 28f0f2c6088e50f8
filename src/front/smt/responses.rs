//! What SMT-LIB has a solver print for the commands that ask for no verdict.

use super::sexp::{Form, Outcome, Sexp};

pub const UNSUPPORTED: &str = "unsupported";

/// Options that change no answer. `:produce-...` ones only allow commands that say `unsupported` themselves.
const IDLE_OPTIONS: [&str; 4] = [":verbosity", ":random-seed", ":interactive-mode", ":incremental"];

#[derive(Default)]
pub struct Responder {
    print_success: bool,
}

impl Responder {
    /// Whether the command neither declares nor asserts anything, so that it needs only a response.
    pub fn handles(name: &str) -> bool {
        name.starts_with("get-") || matches!(name, "set-option" | "echo" | "exit")
    }

    /// The line to print for a command that was carried out, if there is one.
    pub fn respond(&mut self, command: &Sexp) -> Outcome<Option<String>> {
        let line = match command.call()? {
            ("echo", [Sexp { form: Form::Text(text), .. }]) => text.to_string(),
            ("echo", _) => return Err(command.invalid("`echo` takes one string")),
            ("get-info", [key]) => match key.symbol()? {
                ":name" => "(:name \"heaplore\")".into(),
                ":version" => format!("(:version \"{}\")", env!("CARGO_PKG_VERSION")),
                ":error-behavior" => "(:error-behavior immediate-exit)".into(),
                _ => UNSUPPORTED.into(),
            },
            ("set-option", [key, value @ ..]) => match key.symbol()? {
                ":print-success" => {
                    self.print_success = matches!(value, [Sexp { form: Form::Symbol("true"), .. }]);
                    return Ok(self.success());
                }
                key if key.starts_with(":produce-") || IDLE_OPTIONS.contains(&key) => {
                    return Ok(self.success());
                }
                _ => UNSUPPORTED.into(),
            },
            (name, _) if name.starts_with("get-") => UNSUPPORTED.into(),
            _ => return Ok(self.success()),
        };
        Ok(Some(line))
    }

    fn success(&self) -> Option<String> {
        self.print_success.then(|| "success".into())
    }
}
