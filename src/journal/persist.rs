//! Copies state between the agent's own types and the records of a checkpoint.

use crate::math::capsule::{Ball, Capsule};
use crate::math::geometry::Point;
use crate::math::route::Route;

/// State that a checkpoint holds.
pub(crate) trait Persist {
    type Record;

    fn save(&self) -> Self::Record;

    /// Overwrites the saved part of a new value. `None` if the record has another shape, and so is damaged.
    fn restore(&mut self, record: &Self::Record) -> Option<()>;
}

/// Implements [`Persist`] for a type whose saved fields have the same names as the record's.
macro_rules! persist {
    ($own:ty => $record:ident { $($field:ident),* }) => {
        impl $crate::journal::Persist for $own {
            type Record = $crate::journal::checkpoint::$record;

            fn save(&self) -> Self::Record {
                Self::Record { $($field: $crate::journal::Persist::save(&self.$field)),* }
            }

            fn restore(&mut self, record: &Self::Record) -> Option<()> {
                $($crate::journal::Persist::restore(&mut self.$field, &record.$field)?;)*
                Some(())
            }
        }
    };
}
pub(crate) use persist;

macro_rules! plain {
    ($($type:ty),*: $is_valid:expr) => {$(
        impl Persist for $type {
            type Record = Self;

            fn save(&self) -> Self {
                *self
            }

            fn restore(&mut self, record: &Self) -> Option<()> {
                $is_valid(*record).then(|| *self = *record)
            }
        }
    )*};
}
plain!(bool, u8, i8, u32, f64, Point, (u32, u32): |_| true);
// A count that is about to overflow can only be damage.
plain!(u64, usize: |count| (count as u128) < 1 << 62);

persist!(Ball => Ball { centre, radius });
persist!(Capsule => Capsule { from, to, radius });

impl Persist for Route {
    type Record = Vec<Point>;

    fn save(&self) -> Self::Record {
        self.corners().into()
    }

    fn restore(&mut self, record: &Self::Record) -> Option<()> {
        *self = record.iter().copied().collect();
        Some(())
    }
}

impl<T: Persist + Default> Persist for Option<T> {
    type Record = Option<T::Record>;

    fn save(&self) -> Self::Record {
        self.as_ref().map(T::save)
    }

    fn restore(&mut self, record: &Self::Record) -> Option<()> {
        *self = record.as_ref().map(|_| self.take().unwrap_or_default());
        self.iter_mut().zip(record).try_for_each(|(own, record)| own.restore(record))
    }
}

/// Lists keep their length, which the scenario has fixed.
impl<T: Persist> Persist for Vec<T> {
    type Record = Vec<T::Record>;

    fn save(&self) -> Self::Record {
        self.iter().map(T::save).collect()
    }

    fn restore(&mut self, record: &Self::Record) -> Option<()> {
        (self.len() == record.len()).then_some(())?;
        self.iter_mut().zip(record).try_for_each(|(own, record)| own.restore(record))
    }
}

impl<T: Persist, const N: usize> Persist for [T; N] {
    type Record = [T::Record; N];

    fn save(&self) -> Self::Record {
        self.each_ref().map(T::save)
    }

    fn restore(&mut self, record: &Self::Record) -> Option<()> {
        self.iter_mut().zip(record).try_for_each(|(own, record)| own.restore(record))
    }
}

impl<T: Persist> Persist for Box<T> {
    type Record = T::Record;

    fn save(&self) -> Self::Record {
        T::save(self)
    }

    fn restore(&mut self, record: &Self::Record) -> Option<()> {
        T::restore(self, record)
    }
}
