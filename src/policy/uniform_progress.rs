//! `uniform-progress`, from "Can't Be Late" (Wu et al., NSDI 2024): `spot-first`, but it uses
//! on-demand instances to keep up with a steady pace, and so keeps slack for later openings.
//!
//! Its rules are looked at on every slot boundary. Both are linear in time, so the first boundary
//! at which one holds is found by a division.

use super::{ByDefault, Entry, Parameters, Rule, Scratch, Task};
use crate::model::time::NEVER;
use crate::model::{EndReason, Fraction, Kind, Ledger, Seconds, Spot, floor_div_wide};

pub(super) const ENTRY: Entry = Entry {
    name: "uniform-progress",
    parameters: Parameters { share: None, takes_bid: true, sweeps_beta0: true },
    by_default: ByDefault::Nowhere,
    prepare: |_| Box::new(UniformProgress),
};

struct UniformProgress;

impl Rule for UniformProgress {
    fn plan(&self, task: &Task, spot: &Spot, _: Fraction, _: &mut Scratch, ledger: &mut impl Ledger) {
        let (instances, restart, slot) = (task.instances, spot.market.restart, spot.market.slot);
        // With `done` seconds on all instances, f = done × instances / work; so f < t/d reads
        // done × room < t × work.
        let (work, room) = (i128::from(task.work), i128::from(instances * task.window()));
        let (total, mut done, mut now) = (task.seconds(), 0, task.arrival);
        loop {
            let last_chance = task.deadline - (total - done) - 2 * restart;
            let mut opening = spot.next_opening(now);
            let ahead = i128::from(done) * room;
            // The first boundary at which it would be behind, if that is before the opening.
            let mut behind = NEVER;
            if opening.0 > now && ahead < i128::from(opening.0 - task.arrival) * work {
                behind = slot.ceil(now.max(task.arrival + floor_div_wide(ahead, work) + 1));
            }
            if behind < opening.0 || opening.0 > last_chance {
                let start = behind.min(last_chance.max(now));
                let end = start + restart + total - done;
                opening.0 = NEVER;
                if task.deadline - end > 2 * restart && room > work {
                    // f > (t + 2R)/d, with t counted from the arrival.
                    let lost = start + restart - task.arrival - done;
                    let caught_up =
                        floor_div_wide(i128::from(2 * restart) * work + i128::from(lost) * room, room - work);
                    opening = spot.next_opening(
                        slot.ceil(task.arrival + caught_up.min(task.window()) + 1).max(slot.ceil(start + 1)),
                    );
                }
                if opening.0 >= end {
                    return ledger.lease(Kind::OnDemand, instances, start, end, EndReason::Finished);
                }
                ledger.lease(Kind::OnDemand, instances, start, opening.0, EndReason::Released);
                done += (opening.0 - start - restart).max(0);
            }
            let (start, loss, cause): (Seconds, _, _) = opening;
            let end = start + restart + total - done;
            if end <= loss {
                return ledger.lease(Kind::Spot, instances, start, end, EndReason::Finished);
            }
            ledger.lease(Kind::Spot, instances, start, loss, cause);
            (now, done) = (loss, done + (loss - start - restart).max(0));
        }
    }
}
