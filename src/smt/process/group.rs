//! A solver and its descendants, none of which outlives this process.
//!
//! Each solver runs in a process group that is led by a guard: a shell that waits for the end of a
//! pipe that only we hold, and then kills the group. The pipe ends however we do, SIGKILL included.
//! Linux's parent-death signal would do less: it misses the children of a wrapper script, and it
//! fires when the spawning thread ends.

use std::io::{self, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The solver's number comes first, because a wrapper such as `timeout` starts a group of its own.
/// The script is constant: no word of the solver's command line reaches the shell.
const GUARD: &str = "read solver; read end; kill -s KILL -- ${solver:+-$solver $solver} 0";

/// The numbers of the live guards and solvers.
static LIVE: Mutex<Vec<u32>> = Mutex::new(Vec::new());

fn live() -> MutexGuard<'static, Vec<u32>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Kills every live solver at once, from any thread. For a caller that is about to exit.
pub fn kill_all() {
    live().iter().copied().for_each(kill_group);
}

pub struct Group {
    pub solver: Child,
    /// `None` on a system without a shell.
    guard: Option<Child>,
}

impl Group {
    /// Starts the command with three pipes.
    pub fn spawn(mut command: Command) -> io::Result<Group> {
        let mut live = live();
        let mut guard = spawn_guard();
        join_group(&mut command, guard.as_ref().map_or(0, Child::id));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let solver = command.spawn().inspect_err(|_| guard.iter_mut().for_each(reap))?;
        if let Some(pipe) = guard.as_mut().and_then(|guard| guard.stdin.as_mut()) {
            // A guard that cannot be told the number still kills its own group.
            let _ = pipe.write_all(format!("{}\n", solver.id()).as_bytes());
        }
        let group = Group { solver, guard };
        live.extend(group.numbers());
        Ok(group)
    }

    fn numbers(&self) -> impl Iterator<Item = u32> {
        self.guard.iter().chain([&self.solver]).map(Child::id)
    }

    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.solver.try_wait().ok().flatten()
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        for number in self.numbers() {
            kill_group(number);
            live().retain(|other| *other != number);
        }
        self.guard.iter_mut().chain([&mut self.solver]).for_each(reap);
    }
}

fn spawn_guard() -> Option<Child> {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", GUARD]).env_clear();
    join_group(&mut command, 0);
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()
}

/// Both calls fail only if the process has ended already.
fn reap(child: &mut Child) {
    let _ = child.kill();
    let _ = child.wait();
}

/// The leader 0 makes a new group.
#[cfg(unix)]
fn join_group(command: &mut Command, leader: u32) {
    std::os::unix::process::CommandExt::process_group(command, leader as i32);
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn kill_group(leader: u32) {
    // SAFETY: `killpg` touches no memory. The standard library can signal only a single child.
    unsafe { libc::killpg(leader as libc::pid_t, libc::SIGKILL) };
}

#[cfg(not(unix))]
fn join_group(_: &mut Command, _: u32) {}

#[cfg(not(unix))]
fn kill_group(_: u32) {}
