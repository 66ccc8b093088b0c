//! The command that runs the suite.

use std::{
    ffi::OsString,
    fs,
    io::{self, IsTerminal, Write},
    num::NonZero,
    path::{Path, PathBuf},
    process::ExitCode,
    thread,
    time::Duration,
};

use clap::{Args, Parser, Subcommand, ValueEnum};
use styx_conformance::{
    Failure, SUITE,
    answer::Strictness,
    case::{self, Case},
    rules,
    runner::{Filter, Runner, SkipList},
};

/// Tests an implementation of Styx. docs/conformance.md describes the cases and the protocol.
#[derive(Parser)]
#[command(name = "styx-conformance", version)]
struct Cli {
    /// The folder that holds `cases/`, `targets/` and `rules.tsv`.
    #[arg(long, global = true, value_name = "FOLDER", default_value = SUITE)]
    suite: PathBuf,
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Start an adapter for each case, and judge its answers.
    Run(Run),
    /// Print the ids of the cases.
    List(Filter),
    /// Write each case as a folder: its input files, its arguments and its expected answer.
    Export {
        /// A folder that does not exist yet.
        folder: PathBuf,
        #[command(flatten)]
        filter: Filter,
    },
    /// Print the table of rules and cases, and fail if a rule lacks cases.
    Coverage,
}

#[derive(Args)]
struct Run {
    #[command(flatten)]
    filter: Filter,
    #[command(flatten)]
    strictness: Strictness,
    /// A file with the ids of cases that are known to fail, one a line.
    #[arg(long, value_name = "FILE")]
    skip: Option<PathBuf>,
    /// How long one case may take.
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// How many cases run at once. The default is one for each core.
    #[arg(long)]
    jobs: Option<NonZero<usize>>,
    /// The form of the report.
    #[arg(long, default_value = "text")]
    format: Format,
    /// The adapter, and any arguments of its own.
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

fn main() -> ExitCode {
    match perform(Cli::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Gives whether all is well.
fn perform(cli: Cli) -> Result<bool, Failure> {
    let cases = case::load(&cli.suite)?;
    match cli.action {
        Action::Run(arguments) => return run(arguments, &cases),
        Action::List(filter) => {
            print(&filter.apply(&cases)?.iter().map(|c| c.id.clone() + "\n").collect::<String>())?;
        }
        Action::Export { folder, filter } => export(&folder, &filter, &cases)?,
        Action::Coverage => {
            let rules = rules::load(&cli.suite)?;
            print(&rules::coverage(&rules, &cases))?;
            let gaps = rules::gaps(&rules, &cases);
            gaps.iter().for_each(|gap| eprintln!("error: {gap}"));
            return Ok(gaps.is_empty());
        }
    }
    Ok(true)
}

fn run(arguments: Run, cases: &[Case]) -> Result<bool, Failure> {
    let Run { filter, strictness, skip, timeout, jobs, format, command } = arguments;
    let runner = Runner {
        command,
        syntax: filter.syntax.unwrap_or_default(),
        strictness,
        timeout,
        jobs: jobs.or(thread::available_parallelism().ok()).unwrap_or(NonZero::<usize>::MIN),
        skip_list: skip.as_deref().map(SkipList::read).transpose()?.unwrap_or_default(),
    };
    let report = runner.run(cases, &filter, show_progress)?;
    match format {
        Format::Text => print(&report.to_string())?,
        Format::Json => print(&(serde_json::to_string_pretty(&report)? + "\n"))?,
    }
    Ok(report.is_clean())
}

/// A terminal gets one line that counts up. A log gets a line for every hundred cases.
fn show_progress(done: usize, total: usize) {
    if io::stderr().is_terminal() {
        eprint!("\r{done}/{total}{}", if done == total { "\n" } else { "" });
    } else if done.is_multiple_of(100) || done == total {
        eprintln!("{done}/{total}");
    }
}

fn export(root: &Path, filter: &Filter, cases: &[Case]) -> Result<(), Failure> {
    let cases = filter.apply(cases)?;
    fs::create_dir(root).map_err(|error| format!("{}: {error}", root.display()))?;
    for case in cases {
        let folder = root.join(&case.id);
        fs::create_dir_all(&folder)?;
        let arguments = case.lay_out(&folder, filter.syntax.unwrap_or_default())?;
        let lines: String = arguments.iter().map(|line| format!("{}\n", line.display())).collect();
        fs::write(folder.join("arguments.txt"), lines)?;
        fs::write(folder.join("expected.json"), format!("{}\n", case.expected))?;
    }
    Ok(())
}

fn print(text: &str) -> io::Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

fn seconds(text: &str) -> Result<Duration, Failure> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}
