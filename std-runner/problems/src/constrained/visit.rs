//! A row of a timetable.

/// When a trip is at one stop. With clock times, these are minutes from midnight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Visit {
    pub(super) arrival: f64,
    pub(super) wait: f64,
    pub(super) departure: f64,
}

impl Visit {
    /// When it arrives.
    pub fn arrival(&self) -> f64 {
        self.arrival
    }

    /// How long it waits for the window to open.
    pub fn wait(&self) -> f64 {
        self.wait
    }

    /// When it leaves, after any wait and service.
    pub fn departure(&self) -> f64 {
        self.departure
    }
}
