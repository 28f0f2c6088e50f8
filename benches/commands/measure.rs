//! The wall time and peak memory of processes.

use std::process::{Child, Command, Stdio};
use std::time::Instant;

#[derive(Default)]
pub struct Sample {
    pub seconds: f64,
    /// The largest resident set; 0 where the system does not tell.
    pub megabytes: f64,
    pub output: String,
}

impl std::fmt::Display for Sample {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.seconds {
            ..1.0 => write!(f, "{:.0} ms", 1000.0 * self.seconds),
            _ => write!(f, "{:.2} s", self.seconds),
        }
    }
}

/// The median run of each sequence of commands. They take turns, so that other load falls on all alike.
pub fn side_by_side<const N: usize>(rounds: usize, mut sequences: [Vec<Command>; N]) -> [Sample; N] {
    let mut samples = [(); N].map(|()| Vec::new());
    for _ in 0..rounds {
        samples.iter_mut().zip(&mut sequences).for_each(|(samples, commands)| samples.push(run(commands)));
    }
    samples.map(|mut samples| {
        samples.sort_by(|a: &Sample, b| a.seconds.total_cmp(&b.seconds));
        samples.swap_remove(rounds / 2)
    })
}

fn run(commands: &mut [Command]) -> Sample {
    let (start, mut sample) = (Instant::now(), Sample::default());
    for command in commands {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        sample.output += &std::io::read_to_string(child.stdout.take().unwrap()).unwrap();
        sample.megabytes = sample.megabytes.max(wait(child));
    }
    Sample { seconds: start.elapsed().as_secs_f64(), ..sample }
}

#[cfg(target_os = "linux")]
fn wait(child: Child) -> f64 {
    // SAFETY: the structure holds only numbers, and the call writes to it and to nothing else.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert!(libc::wait4(child.id().try_into().unwrap(), std::ptr::null_mut(), 0, &mut usage) > 0);
        usage
    };
    usage.ru_maxrss as f64 * 1024.0 / 1e6
}

#[cfg(not(target_os = "linux"))]
fn wait(mut child: Child) -> f64 {
    child.wait().unwrap();
    0.0
}
