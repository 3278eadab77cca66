//! A permutation is a sequence of its elements, which is checked as it is read.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::ser::{Serialize, Serializer};

use crate::{Element, Permutation, PermutationVec, PermutationView};

impl<E: Serialize> Serialize for PermutationView<E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<const N: usize, E: Serialize> Serialize for Permutation<N, E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (**self).serialize(serializer)
    }
}

impl<const N: usize, E: Serialize> Serialize for PermutationVec<N, E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (**self).serialize(serializer)
    }
}

struct Elements<const N: usize, E>(PhantomData<E>);

impl<'de, const N: usize, E: Element + Deserialize<'de>> Visitor<'de> for Elements<N, E> {
    type Value = PermutationVec<N, E>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a permutation of at most {N} elements")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Self::Value, A::Error> {
        let mut elements = heapless::Vec::<E, N>::new();
        while let Some(element) = sequence.next_element()? {
            elements
                .push(element)
                .map_err(|_| de::Error::invalid_length(N + 1, &self))?;
        }
        elements.try_into().map_err(de::Error::custom)
    }
}

impl<'de, const N: usize, E: Element + Deserialize<'de>> Deserialize<'de> for PermutationVec<N, E> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Elements(PhantomData))
    }
}

impl<'de, const N: usize, E: Element + Deserialize<'de>> Deserialize<'de> for Permutation<N, E> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let any_length = PermutationVec::<N, E>::deserialize(deserializer)?;
        Self::try_from(&*any_length).map_err(de::Error::custom)
    }
}
