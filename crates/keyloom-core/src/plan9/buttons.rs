//! The list of held buttons, which `k` and `K` messages carry.

use super::Rune;

/// Up to `N` buttons in the order of their presses, with the free places last.
#[derive(Clone, Debug)]
pub(super) struct Buttons<const N: usize>([Rune; N]);

impl<const N: usize> Buttons<N> {
    pub(super) const fn new() -> Self {
        Self([Rune::NONE; N])
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Rune> {
        self.0.iter().copied().take_while(|&button| button != Rune::NONE)
    }

    /// Adds or removes `button`, and says whether the list changed. A full list takes no more.
    pub(super) fn set(&mut self, button: Rune, down: bool) -> bool {
        let mut places = self.0.iter_mut();
        let place = places.find(|held| **held == button || **held == Rune::NONE);
        let Some(mut place) = place.filter(|held| (**held == button) != down) else { return false };
        if down {
            *place = button;
        } else if button != Rune::NONE {
            for next in places.take_while(|next| **next != Rune::NONE) {
                *place = *next;
                place = next;
            }
            *place = Rune::NONE;
        }
        button != Rune::NONE
    }
}
