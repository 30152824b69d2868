//! Between XKB's modifiers and groups, and the console's [`Level`].

use kbvm::ModifierMask;
use kbvm::xkb::Keymap;
use kbvm::xkb::keymap::{Action as XkbAction, GroupChange, Key};
use keyloom_core::linux::{Action, Level, Modifier, Special};

/// The level of each group. It is a Gray code, so that one lock key leads to the next group.
const GROUPS: [Level; MOST_GROUPS] =
    [Level::NONE, Level::SHIFT_R, Level::SHIFT_R.with(Level::CTRL_R), Level::CTRL_R];

pub(super) const MOST_GROUPS: usize = 4;
pub(super) const GROUP_AXES: Level = Level::SHIFT_R.with(Level::CTRL_R);

/// What each part of a level is in one keymap.
pub(super) struct Levels {
    masks: [(Level, ModifierMask); 7],
    groups: usize,
}

impl Levels {
    pub(super) fn new(keymap: &Keymap) -> Self {
        let named = |name| {
            let modifier = keymap.virtual_modifiers().find(|modifier| modifier.name() == name);
            modifier.map(|modifier| modifier.mask()).filter(|mask| *mask != ModifierMask::NONE)
        };
        // The console has no Super. Where a key needs it, as Space does to change the group, it
        // takes the fifth level's place if that is free.
        let types = keymap.keys().flat_map(Key::groups).flatten().map(|group| group.ty());
        let mut masks = types.map(|key_type| key_type.mask());
        let needed_super = masks.find(|mask| *mask == ModifierMask::SUPER);
        let masks = [
            (Level::SHIFT, ModifierMask::SHIFT),
            (Level::CAPS_LOCK, ModifierMask::LOCK),
            (Level::CTRL, ModifierMask::CONTROL),
            (Level::ALT, named("Alt").unwrap_or(ModifierMask::ALT)),
            (Level::NUM_LOCK, named("NumLock").unwrap_or(ModifierMask::NUM_LOCK)),
            (Level::ALT_GR, named("LevelThree").unwrap_or(ModifierMask::MOD5)),
            (Level::SHIFT_L, named("LevelFive").or(needed_super).unwrap_or(ModifierMask::MOD3)),
        ];
        let groups = keymap.keys().map(|key| key.groups().count()).max().unwrap_or(0);
        Self { masks, groups: groups.max(1) }
    }

    pub(super) fn groups(&self) -> usize {
        self.groups
    }

    /// The parts of a level that tell the groups apart.
    pub(super) fn group_axes(&self) -> Level {
        GROUPS.into_iter().take(self.groups).fold(Level::NONE, Level::with)
    }

    /// The group at `level`, from 0.
    pub(super) fn group(&self, level: Level) -> usize {
        GROUPS.iter().position(|&group| group == level & GROUP_AXES).unwrap_or(0) % self.groups
    }

    /// XKB's modifiers at `level`.
    pub(super) fn mask(&self, level: Level) -> ModifierMask {
        let held = self.masks.iter().filter(|(axis, _)| level.contains(*axis));
        held.fold(ModifierMask::NONE, |all, &(_, mask)| all | mask)
    }

    /// The parts of a level that touch these modifiers.
    pub(super) fn axes(&self, modifiers: ModifierMask) -> Level {
        let touched = self.masks.iter().filter(|(_, mask)| *mask & modifiers != ModifierMask::NONE);
        touched.fold(Level::NONE, |all, &(axis, _)| all | axis)
    }

    /// What the console does for an XKB action at `level`, if it has the like.
    pub(super) fn action(&self, action: &XkbAction, level: Level) -> Option<Action> {
        let modifier = |mask| modifier_in(self.axes(mask));
        // A held key must be the same modifier when it goes up, in whichever group that is.
        let held_group = |change| self.group_step(change, Level::NONE);
        match action {
            XkbAction::ModsSet(set) => modifier(set.mask()).map(Action::Shift),
            XkbAction::ModsLatch(latch) => modifier(latch.mask()).map(Action::Sticky),
            XkbAction::ModsLock(lock) => match self.axes(lock.mask()) {
                Level::CAPS_LOCK => Some(Action::Special(Special::CAPS_LOCK)),
                Level::NUM_LOCK => Some(Action::Special(Special::NUM_LOCK)),
                axes => modifier_in(axes).map(Action::Lock),
            },
            XkbAction::GroupSet(set) => held_group(set.group()).map(Action::Shift),
            XkbAction::GroupLatch(latch) => held_group(latch.group()).map(Action::Sticky),
            XkbAction::GroupLock(lock) => self.group_step(lock.group(), level).map(Action::Lock),
            _ => None,
        }
    }

    /// The modifier that leads from the group of `level` to the one that `change` names.
    fn group_step(&self, change: GroupChange, level: Level) -> Option<Modifier> {
        let target = match change {
            GroupChange::Absolute(index) => i64::from(index.0),
            GroupChange::Relative(step) => {
                self.group(level) as i64 + i64::from(step.0.cast_signed())
            }
        };
        let target = GROUPS.get(target.rem_euclid(self.groups as i64) as usize)?;
        match *target ^ (level & GROUP_AXES) {
            GROUP_AXES => Some(Modifier::BOTH_GROUPS),
            axis => modifier_in(axis),
        }
    }
}

fn modifier_in(axes: Level) -> Option<Modifier> {
    (0..=Modifier::CTRL_R.0).map(Modifier).find(|modifier| axes.contains(modifier.level()))
}
