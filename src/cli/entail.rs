//! `heaplore entail`.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

use clap::ValueHint;

use super::status::{Failure, Status};
use super::{console, flags};
use crate::analysis::Options;
use crate::analysis::entail::{Answer, Decider};
use crate::front;
use crate::front::smt::{self, Response, Script};
use crate::report::printable;
use crate::system::limits::Limits;
use crate::system::threads;

const AFTER_HELP: &str = "\
Examples:
  heaplore entail examples/segments.smt2
  heaplore entail problem.smt2 --model --timeout 1

Each (check-sat) gets a line: sat, unsat or unknown. An entailment is written as A and not B, so unsat
means that it is valid.

Exit status:
  0  the last answer is sat or unsat
  2  the call is wrong, or the file cannot be read
  3  the last answer is unknown";

/// Answer a separation-logic problem in the format of SL-COMP.
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The problem.
    #[arg(value_name = "FILE.smt2", value_hint = ValueHint::FilePath)]
    path: PathBuf,
    /// The time allowed for the whole file.
    #[arg(long, value_name = "SECONDS", value_parser = flags::seconds, default_value_t = 5.0)]
    timeout: f64,
    #[command(flatten)]
    memory: flags::Memory,
    /// Before each `sat`, show its model in comments.
    #[arg(long)]
    model: bool,
}

/// The lines that answer one question, or why the answer is `unknown`.
type Reply = Result<String, String>;

/// The work is done on another thread, so that the time limit holds whatever that is busy with.
pub fn run(args: Args) -> Result<Status, Failure> {
    let timeout = Duration::from_secs_f64(args.timeout);
    let deadline = Instant::now() + timeout;
    let options = Options { timeout, memory: args.memory.bytes(), ..Options::default() };
    let limits = options.limits();
    let mut script = front::within(options.limits_for_reading(), &args.path, || smt::load(&args.path))?;
    let mut responses = std::mem::take(&mut script.responses).into_iter().peekable();
    let (questions, (sender, replies)) = (script.queries.len(), channel());
    threads::pool(Some(1))?.spawn(move || answer(&script, args.model, limits, &sender));
    // A reply that comes after one was missed must not be taken for that of a later question.
    let in_time = || replies.recv_timeout(deadline.checked_duration_since(Instant::now())?).ok();
    let late = std::iter::repeat_with(|| Err(format!("the time limit of {} s was reached", args.timeout)));
    let mut status = Status::Success;
    for (number, reply) in std::iter::from_fn(in_time).chain(late).take(questions).enumerate() {
        while let Some(response) = responses.next_if(|response| response.after == number) {
            respond(&args.path, response)?;
        }
        status = if reply.is_ok() { Status::Success } else { Status::Undecided };
        console::print(&reply.unwrap_or_else(|reason| {
            console::warning(reason);
            "unknown\n".into()
        }))?;
    }
    responses.try_for_each(|response| respond(&args.path, response))?;
    Ok(status)
}

fn respond(path: &Path, response: Response) -> Result<(), Failure> {
    if let Some((line, command)) = response.refused {
        let hint = match command.as_str() {
            "get-model" | "get-value" => "; `--model` shows the model of each `sat`",
            _ => "",
        };
        console::warning(format!("{}:{line}: this `{command}` is not supported{hint}", path.display()));
    }
    console::print(&printable(&format!("{}\n", response.text)))
}

/// Sends a reply for each question, until the time is up.
fn answer(script: &Script, with_model: bool, limits: Limits, replies: &Sender<Reply>) {
    let decider = limits.enforce(|| Decider::new(&script.program));
    let decide = |entailments: &Vec<_>| match &decider {
        Ok(decider) => limits.enforce(|| decider.answer(entailments, limits.deadline)),
        Err(exceeded) => Err(*exceeded),
    };
    for query in &script.queries {
        let reply = match query.as_ref().map(decide) {
            Ok(Ok(Answer::Sat(model))) => {
                let lines = if with_model { model.lines(&script.program) } else { Vec::new() };
                let comments =
                    lines.iter().map(|line| format!("; {}\n", printable(&line.replace('\n', " "))));
                Ok(comments.chain(["sat\n".into()]).collect())
            }
            Ok(Ok(Answer::Unsat)) => Ok("unsat\n".into()),
            Ok(_) if limits.deadline.is_some_and(|deadline| Instant::now() >= deadline) => return,
            Ok(Err(exceeded)) => Err(format!("{exceeded} was reached")),
            Ok(Ok(Answer::Unknown)) => {
                Err("neither a proof nor a model was found within the limits on steps".into())
            }
            Err(obstacle) => Err(obstacle.to_string()),
        };
        if replies.send(reply).is_err() {
            return;
        }
    }
}
