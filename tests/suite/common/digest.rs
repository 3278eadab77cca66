//! A hash of all that a test sees.

#[derive(Default)]
pub struct Digest(pub u32);

impl Digest {
    pub fn add(&mut self, values: impl IntoIterator<Item = usize>) {
        values.into_iter().for_each(|value| {
            self.0 = (self.0.rotate_left(5) ^ value as u32).wrapping_mul(0x9e37_79b9);
        });
    }
}
