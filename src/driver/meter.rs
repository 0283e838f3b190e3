//! Running the VM a little at a time, for a front end that gives it fuel or a program that is watched.

use super::Driver;
use crate::fault::Problem;
use crate::value::Kind;
use crate::vm::Progress;

/// How many calls a watched program makes between two looks at the clock.
const SLICE: usize = 500;

impl Driver {
    /// Runs as far as it can, but for a pause when the fuel or a slice ends.
    pub(super) fn run(&mut self) -> Option<Progress> {
        let is_watched = self.vm.world.watch.as_mut().map(|watch| watch.is_new = false).is_some();
        let given = if is_watched { Some(self.fuel.map_or(SLICE, |fuel| fuel.min(SLICE))) } else { self.fuel };
        self.vm.fuel = given;
        let progress = self.vm.resume()?;
        self.fuel = self.fuel.map(|fuel| fuel - (given.unwrap_or(0) - self.vm.fuel.unwrap_or(0)));
        let runtime = &mut self.vm.world;
        let Some(watch) = runtime.watch.take() else { return Some(progress) };
        let reason = match &progress {
            Progress::Paused if runtime.host.uptime() > watch.deadline => "time",
            Progress::Paused | Progress::WantsInput => {
                runtime.watch = Some(watch);
                return Some(progress);
            }
            Progress::Failed(failure) if failure.problem == Problem::TooDeep => "depth",
            Progress::Failed(failure) if failure.problem == Problem::OutOfMemory => "memory",
            Progress::Failed(failure) if failure.problem != Problem::Interrupted => "exit",
            _ => return Some(progress),
        };
        // The program's own exit thunks are not to be trusted either.
        watch.rescue.get().unpack(Kind::Continuation).inspect(|&[_, _, winds]| runtime.winds.set(winds));
        let reason = runtime.symbol(reason);
        self.vm.start(watch.rescue.get(), &[reason]);
        Some(Progress::Paused)
    }
}
