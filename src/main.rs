//! The `heaplore` command.

#[global_allocator]
static ALLOCATOR: heaplore::CountingAllocator = heaplore::CountingAllocator;

fn main() -> std::process::ExitCode {
    heaplore::run_command_line()
}
