//! A cost that another program works out: an order a line goes in, and a number a line comes out.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use permevo_engine::text::{Quoted, quoted};

use super::{STOP, children, tell};
use crate::Stop;

/// How often a wait looks for a reason to give up.
const POLL: Duration = Duration::from_millis(10);
/// How long a program may take to end by itself, once its input has.
const TIME_TO_EXIT: Duration = Duration::from_millis(500);
/// A program that has never answered gets a hint after this long, and this much past a time limit.
const PATIENCE: Duration = Duration::from_secs(5);
/// No number is this long, and a program that writes no line end must not fill the memory.
const LONGEST_ANSWER: u64 = 4096;

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("cannot start {0}: {1}")]
    Start(Quoted, #[source] io::Error),
    #[error("the program ended without answering ({0})")]
    Ended(ExitStatus),
    #[error("the program closed its output without answering")]
    Closed,
    #[error(
        "the program wants to use the terminal, as for a password, and cannot; have it ask beforehand, or read a file"
    )]
    Terminal,
    #[error(
        "the program answered {0}; it must print one number a line, or inf for an order that is not allowed"
    )]
    Nonsense(Quoted),
    #[error(
        "the program printed more lines than it was given orders, such as {0}, so costs may have gone to the wrong orders; print anything else to standard error"
    )]
    Surplus(Quoted),
    #[error("the program gave no answer before the search stopped ({0})")]
    Abandoned(Stop),
}

impl Fault {
    pub(super) fn is_crash(&self) -> bool {
        matches!(self, Self::Ended(_) | Self::Closed)
    }
}

/// What all workers wait by.
pub(super) struct Waiting {
    deadline: Option<Instant>,
    has_answer: AtomicBool,
    has_hinted: AtomicBool,
}

impl Waiting {
    pub(super) fn new(time_limit: Option<Duration>) -> Self {
        Self {
            deadline: time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            has_answer: AtomicBool::new(false),
            has_hinted: AtomicBool::new(false),
        }
    }

    fn check(&self, waited: Duration) -> Result<(), Fault> {
        let has_answer = self.has_answer.load(Ordering::Relaxed);
        if !has_answer && waited > PATIENCE && !self.has_hinted.swap(true, Ordering::Relaxed) {
            tell("note: no answer yet; the program must flush its output after each line");
        }
        let allowance = if has_answer { Duration::ZERO } else { PATIENCE };
        match self.deadline {
            _ if STOP.load(Ordering::Relaxed) => Err(Fault::Abandoned(Stop::Interrupted)),
            Some(end) if end.elapsed() > allowance => Err(Fault::Abandoned(Stop::Time)),
            _ => Ok(()),
        }
    }
}

/// One running copy of the program. Threads do its reading and writing, since either may block.
pub(super) struct Worker {
    child: Child,
    orders: Option<Sender<String>>,
    answers: Receiver<String>,
    /// Whether an order has been sent and not answered.
    is_busy: bool,
    /// The least and the greatest time that an answer has taken.
    quickest: Duration,
    slowest: Duration,
}

impl Worker {
    pub(super) fn start(program: &OsString, arguments: &[OsString]) -> Result<Self, Fault> {
        let started = Self::spawn(Command::new(program).args(arguments));
        started.map_err(|cause| Fault::Start(quoted(&program.to_string_lossy()), cause))
    }

    fn spawn(command: &mut Command) -> io::Result<Self> {
        // In a group of its own, it does not die of the terminal's Ctrl-C, and its children can be found.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        children::add(&child);
        let (orders, unwritten) = mpsc::channel::<String>();
        let (read, answers) = mpsc::sync_channel(1);
        let mut worker = Self {
            child,
            orders: Some(orders),
            answers,
            is_busy: false,
            quickest: Duration::MAX,
            slowest: Duration::ZERO,
        };
        let pipes = worker.child.stdin.take().zip(worker.child.stdout.take());
        let (mut input, output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        let write = move || {
            unwritten
                .iter()
                .try_for_each(|line| input.write_all(line.as_bytes()))
        };
        thread::Builder::new().spawn(write)?;
        thread::Builder::new().spawn(move || pass_on_lines(output, &read))?;
        Ok(worker)
    }

    pub(super) fn cost(&mut self, order: String, waiting: &Waiting) -> Result<f64, Fault> {
        waiting.check(Duration::ZERO)?;
        if let Ok(line) = self.answers.try_recv() {
            return Err(Fault::Surplus(quoted(&line)));
        }
        // A program that has stopped reading shows it by giving no answer.
        self.is_busy = self
            .orders
            .as_ref()
            .is_some_and(|it| it.send(order + "\n").is_ok());
        let asked = Instant::now();
        let line = self.answer(waiting).or_else(|fault| {
            // A signal that was sent to both may have ended the program first.
            if fault.is_crash() {
                thread::sleep(POLL);
                waiting.check(Duration::ZERO)?;
            }
            Err(fault)
        })?;
        self.quickest = self.quickest.min(asked.elapsed());
        self.slowest = self.slowest.max(asked.elapsed());
        self.is_busy = false;
        waiting.has_answer.store(true, Ordering::Relaxed);
        let number = line.parse().ok().filter(|number: &f64| !number.is_nan());
        number.ok_or_else(|| Fault::Nonsense(quoted(&line)))
    }

    fn answer(&mut self, waiting: &Waiting) -> Result<String, Fault> {
        let asked = Instant::now();
        loop {
            match self.answers.recv_timeout(POLL) {
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Timeout) => waiting.check(asked.elapsed())?,
                Err(RecvTimeoutError::Disconnected) => {
                    let status = self.exit_by(Instant::now() + TIME_TO_EXIT);
                    return Err(status.map_or(Fault::Closed, Fault::Ended));
                }
            }
            if children::waits_for_terminal(&self.child) {
                return Err(Fault::Terminal);
            }
            // A child of its own may be holding the output open.
            if let Ok(Some(status)) = self.child.try_wait() {
                return self
                    .answers
                    .recv_timeout(TIME_TO_EXIT)
                    .or(Err(Fault::Ended(status)));
            }
        }
    }

    fn exit_by(&mut self, deadline: Instant) -> Option<ExitStatus> {
        loop {
            match self.child.try_wait() {
                Ok(None) if Instant::now() < deadline => thread::sleep(POLL / 10),
                status => return status.ok().flatten(),
            }
        }
    }

    /// Ends their input and lets them exit. A number that is left over shows that the answers were out of step.
    pub(super) fn finish(mut workers: Vec<Self>) -> Result<(), Fault> {
        workers.iter_mut().for_each(|worker| worker.orders = None);
        let began = Instant::now();
        let surplus = workers.iter_mut().map(|worker| worker.surplus(began));
        surplus
            .fold(None, Option::or)
            .map_or(Ok(()), |line| Err(Fault::Surplus(quoted(&line))))
    }

    /// A number that it prints beyond those that it owes. A program that is out of step is still
    /// working on an order, so it gets as long as that takes.
    fn surplus(&mut self, began: Instant) -> Option<String> {
        /// A stray line comes at once, so that one answer seems this many times quicker than another.
        const SUSPICIOUS: u32 = 4;
        if self.is_busy && self.quickest > self.slowest / SUSPICIOUS {
            return None;
        }
        let owed = u32::from(self.is_busy);
        let deadline = began + TIME_TO_EXIT + 2 * (1 + owed) * self.slowest;
        let next = || loop {
            match self.answers.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout)
                    if Instant::now() < deadline && !STOP.load(Ordering::Relaxed) => {}
                answer => return answer.ok(),
            }
        };
        let line = std::iter::from_fn(next).nth(owed as usize);
        self.exit_by(began + TIME_TO_EXIT);
        line.filter(|line| line.parse::<f64>().is_ok())
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        children::end(&mut self.child);
    }
}

fn pass_on_lines(output: ChildStdout, lines: &SyncSender<String>) -> Option<()> {
    let mut output = BufReader::new(output);
    loop {
        let mut line = Vec::new();
        let mut limited = output.by_ref().take(LONGEST_ANSWER);
        limited
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&count| count > 0)?;
        lines
            .send(String::from_utf8_lossy(&line).trim().into())
            .ok()?;
    }
}
