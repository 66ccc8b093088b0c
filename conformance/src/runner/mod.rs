//! Runs cases against any command that speaks the protocol.

mod process;
mod report;
mod select;

use std::{
    ffi::OsString,
    num::NonZero,
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
    time::Duration,
};

pub use report::{Outcome, Report, Status};
pub use select::{Filter, SkipList};

use crate::{
    Failure,
    answer::{Answer, Strictness},
    case::{Case, Syntax},
};
use process::Ending;

/// How to ask an implementation, and how to judge it.
#[derive(Debug)]
pub struct Runner {
    /// The adapter, and any arguments that come before the case's.
    pub command: Vec<OsString>,
    /// The syntax for cases that hold under both.
    pub syntax: Syntax,
    /// How much of a refusal must match.
    pub strictness: Strictness,
    /// How long one case may take.
    pub timeout: Duration,
    /// How many cases run at once.
    pub jobs: NonZero<usize>,
    /// Cases that are known to fail.
    pub skip_list: SkipList,
}

impl Runner {
    /// Runs the cases of `suite` that pass `filter`. `progress` gets the number that are done and
    /// the total, after each one.
    pub fn run(
        &self,
        suite: &[Case],
        filter: &Filter,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Report, Failure> {
        let cases = filter.apply(suite)?;
        let next = AtomicUsize::new(0);
        let mut outcomes = Vec::new();
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for _ in 0..self.jobs.get().min(cases.len()) {
                let (sender, next, cases) = (sender.clone(), &next, &cases);
                scope.spawn(move || {
                    loop {
                        let position = next.fetch_add(1, Ordering::Relaxed);
                        let Some(case) = cases.get(position) else { break };
                        if sender.send((position, self.run_case(case))).is_err() {
                            break;
                        }
                    }
                });
            }
            drop(sender);
            for (position, outcome) in receiver {
                outcomes.push((position, outcome?));
                progress(outcomes.len(), cases.len());
            }
            Ok::<(), Failure>(())
        })?;
        outcomes.sort_by_key(|&(position, _)| position);
        let outcomes = outcomes.into_iter().map(|(_, outcome)| outcome).collect();
        Ok(Report::new(outcomes, self.skip_list.unknown(suite)))
    }

    fn run_case(&self, case: &Case) -> Result<Outcome, Failure> {
        let folder = tempfile::tempdir()?;
        let arguments = case.lay_out(folder.path(), self.syntax)?;
        let (status, reason, output) = match process::run(&self.command, &arguments, self.timeout)?
        {
            Ending::TimedOut => {
                (Status::TimedOut, format!("no answer within {:?}", self.timeout), String::new())
            }
            Ending::Crashed { reason, stderr } => (Status::Crashed, reason, stderr),
            Ending::Finished(stdout) => {
                let (status, reason) = self.judge(case, &stdout);
                (status, reason, String::from_utf8_lossy(&stdout).into_owned())
            }
        };
        let (status, reason) = match (status, self.skip_list.contains(&case.id)) {
            (Status::Passed, true) => (Status::Stale, "passes; take it off the skip list".into()),
            (_, true) => (Status::Skipped, reason),
            (status, false) => (status, reason),
        };
        Ok(Outcome::new(case, status, reason, &output))
    }

    fn judge(&self, case: &Case, stdout: &[u8]) -> (Status, String) {
        match serde_json::from_slice::<Answer>(stdout) {
            Ok(answer) => match answer.mismatch(&case.expected, self.strictness) {
                None => (Status::Passed, String::new()),
                Some(reason) => (Status::Failed, reason.into()),
            },
            Err(error) => (Status::Crashed, format!("the output is not an answer: {error}")),
        }
    }
}
