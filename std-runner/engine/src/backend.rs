//! The choice of instruction set.

use std::fmt;
use std::str::FromStr;

#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
use super::simd::neon::Neon;
use super::simd::{Task, portable::Portable};
#[cfg(target_arch = "x86_64")]
use super::simd::{avx2::Avx2, avx512::Avx512};
use crate::Error;
use crate::text::{Listed, Quoted, quoted};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("this CPU lacks the back end {name}; choose from auto, {choices}")]
    Lacking {
        name: Quoted,
        choices: Listed<Backend>,
    },
    #[error("there is no back end {name}; choose from auto, {choices}")]
    Unknown {
        name: Quoted,
        choices: Listed<Backend>,
    },
}

/// An instruction set that this CPU has. Every back end gives the same results.
///
/// The default is the fastest one.
///
/// ```
/// use permevo_runner::Backend;
///
/// let portable: Backend = "portable".parse()?;
/// assert!(Backend::available().any(|backend| backend == portable));
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Backend(Set);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Set {
    Scalar,
    Portable,
    Avx2,
    Avx512,
    Neon,
}

/// Slowest first.
const SETS: [Set; 5] = [
    Set::Scalar,
    Set::Portable,
    Set::Avx2,
    Set::Avx512,
    Set::Neon,
];

impl Backend {
    /// The back ends that this CPU can run, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        SETS.into_iter()
            .map(Self)
            .filter(|backend| match backend.0 {
                Set::Scalar | Set::Portable => true,
                #[cfg(target_arch = "x86_64")]
                Set::Avx2 => Avx2::new().is_some(),
                #[cfg(target_arch = "x86_64")]
                Set::Avx512 => Avx512::new().is_some(),
                #[cfg(all(
                    target_arch = "aarch64",
                    target_feature = "neon",
                    target_endian = "little"
                ))]
                Set::Neon => true,
                _ => false,
            })
    }

    /// `scalar`, `portable`, `avx2`, `avx512` or `neon`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Set::Scalar => "scalar",
            Set::Portable => "portable",
            Set::Avx2 => "avx2",
            Set::Avx512 => "avx512",
            Set::Neon => "neon",
        }
    }

    pub(super) fn is_scalar(self) -> bool {
        self.0 == Set::Scalar
    }

    #[doc(hidden)]
    pub fn has_byte_look_up(self) -> bool {
        matches!(self.0, Set::Avx2 | Set::Avx512 | Set::Neon)
    }

    /// Runs `task` on this back end's vectors.
    #[doc(hidden)]
    pub fn dispatch<T: Task>(self, task: T) -> T::Output {
        #[cfg(target_arch = "x86_64")]
        match (self.0, Avx2::new(), Avx512::new()) {
            (Set::Avx2, Some(simd), _) => return task.run(simd),
            (Set::Avx512, _, Some(simd)) => return task.run(simd),
            _ => {}
        }
        #[cfg(all(
            target_arch = "aarch64",
            target_feature = "neon",
            target_endian = "little"
        ))]
        if self.0 == Set::Neon {
            return task.run(Neon);
        }
        task.run(Portable)
    }
}

impl Default for Backend {
    fn default() -> Self {
        Self::available().last().unwrap_or(Self(Set::Portable))
    }
}

/// Reads a [name](Backend::name), or `auto` for the default.
impl FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        if name == "auto" {
            return Ok(Self::default());
        }
        Self::available()
            .find(|backend| backend.name() == name)
            .ok_or_else(|| {
                let is_known = SETS.iter().any(|&set| Self(set).name() == name);
                let choices = Self::available().collect();
                let name = quoted(name);
                Error::usage(if is_known {
                    Fault::Lacking { name, choices }
                } else {
                    Fault::Unknown { name, choices }
                })
            })
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
