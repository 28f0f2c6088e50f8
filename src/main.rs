//! The `heaplore` command.

fn main() -> std::process::ExitCode {
    heaplore::run_command_line()
}
