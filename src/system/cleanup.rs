//! Child processes and scratch folders that go away when they are dropped, and also on Ctrl-C.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The exit status of an interrupted run, as shells report it.
const INTERRUPTED: i32 = 130;

struct Registry {
    groups: Vec<u32>,
    folders: Vec<PathBuf>,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry { groups: Vec::new(), folders: Vec::new() });

fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes Ctrl-C, a hang-up and a request to terminate clean up and end the process.
pub fn exit_on_interrupt() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(|| {
        // The lock is never released, so no other thread starts a process or a file after this.
        let registry = registry();
        registry.groups.iter().copied().for_each(kill_group);
        for folder in &registry.folders {
            _ = std::fs::remove_dir_all(folder);
        }
        std::process::exit(INTERRUPTED);
    })
}

/// Runs a short action that an interruption has to wait for.
pub(super) fn uninterrupted<T>(action: impl FnOnce() -> T) -> T {
    let _registry = registry();
    action()
}

/// A child process together with all the processes that it starts. Dropping it ends them.
pub struct ProcessGroup {
    /// The process that was started.
    pub leader: Child,
}

impl ProcessGroup {
    /// Starts a command in a process group of its own.
    pub fn spawn(command: &mut Command) -> io::Result<ProcessGroup> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut registry = registry();
        let leader = command.spawn()?;
        registry.groups.push(leader.id());
        Ok(ProcessGroup { leader })
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        kill_group(self.leader.id());
        _ = self.leader.kill();
        registry().groups.retain(|&group| group != self.leader.id());
        _ = self.leader.wait();
    }
}

#[cfg(unix)]
fn kill_group(leader: u32) {
    if let Ok(group) = libc::pid_t::try_from(leader) {
        // SAFETY: the call takes two numbers and touches no memory.
        unsafe { libc::killpg(group, libc::SIGKILL) };
    }
}

/// Elsewhere there are no such groups, and the console passes Ctrl-C on to every child.
#[cfg(not(unix))]
fn kill_group(_leader: u32) {}

/// A new, empty folder. Dropping it removes it with all that it holds.
pub struct Scratch(PathBuf);

impl Scratch {
    /// Makes one in the system's place for temporary files.
    pub fn new() -> io::Result<Scratch> {
        let mut registry = registry();
        let folder = tempfile::Builder::new().prefix("heaplore-").tempdir()?.keep();
        registry.folders.push(folder.clone());
        Ok(Scratch(folder))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut registry = registry();
        _ = std::fs::remove_dir_all(&self.0);
        registry.folders.retain(|folder| *folder != self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scratch_folder_goes_with_its_contents() {
        let scratch = Scratch::new().unwrap();
        let folder = scratch.path().to_owned();
        std::fs::write(folder.join("task"), "text").unwrap();
        drop(scratch);
        assert!(!folder.exists() && !registry().folders.contains(&folder));
    }

    #[cfg(unix)]
    #[test]
    fn dropping_a_group_ends_the_children_of_the_child() {
        use std::io::Read;
        let mut command = Command::new("sh");
        command.args(["-c", "(printf a; sleep 20; printf b) & wait"]).stdout(std::process::Stdio::piped());
        let mut group = ProcessGroup::spawn(&mut command).unwrap();
        let mut pipe = group.leader.stdout.take().unwrap();
        pipe.read_exact(&mut [0]).unwrap();
        drop(group);
        assert_eq!(io::read_to_string(pipe).unwrap(), "");
    }
}
