//! One thread for each of a solver's pipes, so that the session itself never blocks on them.

use std::io::{self, ErrorKind, Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};

/// How much of the end of standard error is kept.
const LAST_WORDS: usize = 2_000;

pub enum Event {
    /// One block has left the queue.
    Written,
    Output(Vec<u8>),
    OutputClosed,
    ErrorsClosed,
}

/// The threads end when the solver's ends of the pipes close, or when this is dropped.
pub struct Pipes {
    pub blocks: Sender<String>,
    pub events: Receiver<Event>,
    errors: Arc<Mutex<Vec<u8>>>,
}

impl Pipes {
    pub fn attach(child: &mut Child) -> io::Result<Pipes> {
        let (Some(input), Some(output), Some(errors)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(ErrorKind::BrokenPipe.into());
        };
        let (blocks, queue) = channel();
        // Bounded, so that a solver that floods its output waits for us.
        let (report, events) = sync_channel(256);
        let tail = Arc::new(Mutex::new(Vec::new()));
        let (written, read, kept) = (report.clone(), report.clone(), tail.clone());
        spawn(move || write_blocks(input, &queue, &written))?;
        spawn(move || {
            read_chunks(output, |chunk| read.send(Event::Output(chunk.to_vec())).is_ok());
            let _ = read.send(Event::OutputClosed);
        })?;
        spawn(move || {
            read_chunks(errors, |chunk| {
                keep_end(&mut kept.lock().unwrap_or_else(PoisonError::into_inner), chunk);
                true
            });
            let _ = report.send(Event::ErrorsClosed);
        })?;
        Ok(Pipes { blocks, events, errors: tail })
    }

    pub fn last_errors(&self) -> Vec<u8> {
        self.errors.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).map(drop)
}

/// A failed write is not reported: what the solver said before it closed the pipe tells more.
fn write_blocks(mut input: impl Write, queue: &Receiver<String>, report: &SyncSender<Event>) {
    for block in queue {
        let _ = input.write_all(block.as_bytes());
        if report.send(Event::Written).is_err() {
            return;
        }
    }
}

fn read_chunks(mut pipe: impl Read, mut take: impl FnMut(&[u8]) -> bool) {
    let mut buffer = vec![0; 64 << 10];
    loop {
        match pipe.read(&mut buffer) {
            Ok(length) if length > 0 && take(&buffer[..length]) => {}
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            _ => return,
        }
    }
}

fn keep_end(tail: &mut Vec<u8>, chunk: &[u8]) {
    tail.extend_from_slice(chunk);
    tail.drain(..tail.len().saturating_sub(LAST_WORDS));
}
