//! What is learned about a market once per period, and shared by all jobs.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::model::Seconds;

/// Jobs come roughly in order of time, so the latest few periods are all that is kept.
const KEPT: usize = 256;

/// A value that depends only on the start of its period, so that dropping it changes nothing.
pub(super) struct Memo<T> {
    period: Seconds,
    kept: Mutex<VecDeque<Entry<T>>>,
}

/// One period's value, and the period's start.
pub(super) type Entry<T> = (Seconds, Arc<OnceLock<T>>);

impl<T> Memo<T> {
    pub(super) fn new(period: Seconds) -> Self {
        Self { period, kept: Mutex::default() }
    }

    /// The value for the period that holds `now`. `held` is the caller's last entry, and `learn`
    /// gets the period's start.
    pub(super) fn get<'h>(
        &self,
        held: &'h mut Option<Entry<T>>,
        now: Seconds,
        learn: impl FnOnce(Seconds) -> T,
    ) -> &'h T {
        held.take_if(|entry| !(entry.0..entry.0 + self.period).contains(&now));
        let (start, value) = held.get_or_insert_with(|| self.entry(now - now.rem_euclid(self.period)));
        value.get_or_init(|| learn(*start))
    }

    fn entry(&self, start: Seconds) -> Entry<T> {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(entry) = kept.iter().find(|entry| entry.0 == start) {
            return entry.clone();
        }
        let entry = (start, Arc::default());
        kept.truncate(KEPT - 1);
        kept.push_front(entry.clone());
        entry
    }
}
