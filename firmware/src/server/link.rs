//! The device's end of the serial link, and the requests that mean the same at every stage.

use super::Board;
use crate::wire::{
    Info, MAX_FRAME, Packer, Progress, Receiver, Refusal, Reply, Request, Shape, UNREADABLE, Usage,
    encode,
};

/// Why the present job, or the wait for one, is over.
pub(super) enum Leave {
    Open(Shape),
    Close,
    Disconnected,
}

/// The last reply, kept in case it is lost and its request comes again.
#[derive(Debug)]
pub(super) struct Outbox {
    frame: [u8; MAX_FRAME],
    length: usize,
    /// The sequence number and checksum of the request that it answers.
    request: Option<(u8, u32)>,
}

impl Outbox {
    pub(super) const fn new() -> Self {
        Self {
            frame: [0; MAX_FRAME],
            length: 0,
            request: None,
        }
    }
}

impl Default for Outbox {
    fn default() -> Self {
        Self::new()
    }
}

pub(super) struct Link<'a> {
    board: &'a mut dyn Board,
    outbox: &'a mut Outbox,
    usage: Usage,
}

impl<'a> Link<'a> {
    pub(super) fn new(board: &'a mut dyn Board, outbox: &'a mut Outbox) -> Self {
        Self {
            board,
            outbox,
            usage: Usage::default(),
        }
    }

    /// The next request that is the stage's own to answer, if one is there. Sleeps unless `busy`.
    #[inline(never)]
    pub(super) fn receive<'i>(
        &mut self,
        inbox: &'i mut Receiver,
        busy: bool,
    ) -> Result<Option<Request<'i>>, Leave> {
        loop {
            match self.board.read() {
                Some(0) => break,
                Some(byte) => _ = inbox.push(byte),
                None if busy => return Ok(None),
                None if self.board.wait() => {}
                None => return Err(Leave::Disconnected),
            }
        }
        let frame = match inbox.push(0) {
            None => return Ok(None),
            Some(Ok(frame)) => frame,
            Some(Err(refusal)) => {
                log!(warn, "bad frame: {}", refusal);
                // Not through the outbox, whose reply may yet be asked for again.
                self.board.write(encode(
                    UNREADABLE,
                    &Reply::Refused(refusal),
                    &mut [0; MAX_FRAME],
                ));
                return Ok(None);
            }
        };
        let identity = Some((frame.sequence(), frame.checksum()));
        if core::mem::replace(&mut self.outbox.request, identity) == identity {
            self.send_outbox();
            return Ok(None);
        }
        match frame.request() {
            Err(refusal) => self.refuse(refusal),
            Ok(Request::Hello) => self.reply(&Reply::Info(self.info())),
            Ok(Request::Open(shape)) => return Err(Leave::Open(shape)),
            Ok(Request::Close) => return Err(Leave::Close),
            Ok(Request::Panic) if self.board.may_panic() => panic!("as requested"),
            Ok(Request::Panic) => self.refuse(Refusal::Unsupported),
            Ok(request) => return Ok(Some(request)),
        }
        Ok(None)
    }

    pub(super) fn acknowledge(&mut self) {
        self.reply(&Reply::Done);
    }

    #[inline(never)]
    pub(super) fn refuse(&mut self, refusal: Refusal) {
        log!(warn, "refused: {}", refusal);
        self.reply(&Reply::Refused(refusal));
    }

    /// Answers with the progress, and what the job has cost.
    #[inline(never)]
    pub(super) fn send_progress(&mut self, progress: &Progress) {
        let mut progress = *progress;
        progress.usage = self.usage;
        progress.usage.stack_bytes = self.board.stack_peak() as u32;
        self.reply(&Reply::Progress(progress));
    }

    /// Answers with a page of a list that is `len` long, given what is left of it after `offset`.
    #[inline(never)]
    pub(super) fn send_values(
        &mut self,
        len: usize,
        offset: u32,
        rest: &mut dyn Iterator<Item = i64>,
    ) {
        if offset as usize > len {
            return self.refuse(Refusal::OutOfRange);
        }
        self.reply(&Reply::Values {
            len: len as u32,
            values: Packer::default().pack(rest).0,
        });
    }

    pub(super) fn send_slice<T: Copy + Into<i64>>(&mut self, all: &[T], offset: u32) {
        self.send_values(
            all.len(),
            offset,
            &mut all.iter().skip(offset as usize).map(|&value| value.into()),
        );
    }

    pub(super) fn arena_bytes(&self) -> usize {
        self.board.arena_bytes()
    }

    pub(super) fn start_job(&mut self) {
        self.usage = Usage::default();
        self.usage.server_stack_bytes = self.board.reset_stack_peak() as u32;
    }

    pub(super) fn note_arena(&mut self, bytes: u32) {
        self.usage.arena_bytes = bytes;
    }

    /// Does one step of work, and counts it.
    pub(super) fn timed<T>(&mut self, step: impl FnOnce() -> T) -> T {
        self.start_step();
        let result = step();
        self.end_step();
        result
    }

    pub(super) fn start_step(&mut self) {
        self.board.start_step();
    }

    pub(super) fn end_step(&mut self) {
        let ticks = self.board.end_step();
        self.usage.ticks += u64::from(ticks);
        self.usage.longest_step = self.usage.longest_step.max(ticks);
    }

    fn info(&self) -> Info {
        let mut info = Info::new(self.board.clock());
        info.arena_bytes = self.board.arena_bytes() as u32;
        info.arena_used = self.board.arena_used() as u32;
        info.stack_bytes = self.board.stack_bytes() as u32;
        info
    }

    #[inline(never)]
    pub(super) fn reply(&mut self, reply: &Reply) {
        let sequence = self
            .outbox
            .request
            .map_or(UNREADABLE, |(sequence, _)| sequence);
        self.outbox.length = encode(sequence, reply, &mut self.outbox.frame).len();
        self.send_outbox();
    }

    fn send_outbox(&mut self) {
        self.board.write(&self.outbox.frame[..self.outbox.length]);
    }
}
