//! Finds a verifier's binary and runs it on a task.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::answer::{self, Accepted, Ending, Rejection, TASK};
use super::{Export, Target};
use crate::ir::Span;
use crate::system::cleanup::{ProcessGroup, Scratch};

/// How often a running verifier is looked at.
const POLL: Duration = Duration::from_millis(10);

/// A verifier that prints more bytes than this is stopped.
const OUTPUT: u64 = 64 << 20;

/// A verifier that is installed.
#[derive(Clone, Debug)]
pub struct Tool {
    pub target: Target,
    binary: PathBuf,
}

impl Tool {
    /// Takes the given binary, or looks for the usual one on the path. The error is a message for the user.
    pub fn find(target: Target, given: Option<&Path>) -> Result<Tool, String> {
        let binary = match given {
            Some(path) if is_executable(path) => path.to_owned(),
            Some(path) => return Err(format!("{}: this is not a program that can be run", path.display())),
            None => {
                let name = format!("{}{}", target.command(), std::env::consts::EXE_SUFFIX);
                let folders = std::env::var_os("PATH").unwrap_or_default();
                let found = std::env::split_paths(&folders)
                    .map(|folder| folder.join(&name))
                    .find(|path| is_executable(path));
                let advice = "install it, or give its place with --backend-path";
                found.ok_or(format!("{target} was not found: there is no `{name}` on the path; {advice}"))?
            }
        };
        let binary =
            std::path::absolute(&binary).map_err(|error| format!("{}: {error}", binary.display()))?;
        Ok(Tool { target, binary })
    }

    /// Runs the verifier in a folder of its own. Every process that it starts has ended on return.
    pub fn check(&self, export: &Export, limit: Duration) -> Result<Accepted, Rejection> {
        let (ending, output) = self.run(export, limit).map_err(|error| Rejection {
            span: Span::NONE,
            message: format!("{} could not be run: {error}", self.target),
        })?;
        answer::read(self.target, &export.listing, &ending, &String::from_utf8_lossy(&output))
    }

    fn run(&self, export: &Export, limit: Duration) -> io::Result<(Ending, Vec<u8>)> {
        let (scratch, task) = (Scratch::new()?, format!("{TASK}.{}", self.target.extension()));
        std::fs::write(scratch.path().join(&task), export.text())?;
        // A pipe would stay open as long as any solver that the verifier leaves behind.
        let path = scratch.path().join("output");
        let log = File::create(&path)?;
        let mut command = Command::new(&self.binary);
        command
            .args((self.target == Target::Grasshopper).then_some("-v"))
            .arg(&task)
            .current_dir(scratch.path());
        command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
        let (started, mut group) = (Instant::now(), ProcessGroup::spawn(&mut command)?);
        let ending = loop {
            let status = group.leader.try_wait()?;
            match status {
                _ if log.metadata()?.len() > OUTPUT => break Ending::Failure("too much output".into()),
                Some(status) if status.success() => break Ending::Success,
                Some(status) => break Ending::Failure(status.to_string()),
                None if started.elapsed() >= limit => break Ending::Late,
                None => std::thread::sleep(POLL),
            }
        };
        drop(group);
        let mut output = Vec::new();
        File::open(path)?.take(OUTPUT).read_to_end(&mut output)?;
        Ok((ending, output))
    }
}

fn is_executable(path: &Path) -> bool {
    let Ok(metadata) = path.metadata() else { return false };
    #[cfg(unix)]
    if std::os::unix::fs::PermissionsExt::mode(&metadata.permissions()) & 0o111 == 0 {
        return false;
    }
    metadata.is_file()
}
