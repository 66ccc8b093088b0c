//! What a schema says about each place of a whole document, worked out once for each kind of place.

use foldhash::HashMap;

use super::{Slot, SlotKind};
use crate::schema::{Schema, model::TypeId, scalar::Reading};

/// No tuple of an imported schema is longer, so later elements are all alike.
const LONGEST_TUPLE: usize = 64;

/// The types that a value may have, as a position in [`Guide::places`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::schema) struct Place(usize);

impl Place {
    pub(in crate::schema) const ROOT: Place = Place(0);
}

pub(in crate::schema) struct Guide<'s> {
    schema: &'s Schema,
    /// A guide that is not needed knows nothing, and takes no time.
    is_needed: bool,
    /// The types of each place, and the kinds of their alternatives.
    places: indexmap::IndexMap<Vec<TypeId>, Vec<SlotKind>, foldhash::fast::RandomState>,
    members: HashMap<(Place, String), (Option<&'s str>, Place)>,
    elements: HashMap<(Place, usize), Place>,
}

impl<'s> Guide<'s> {
    pub(in crate::schema) fn new(schema: &'s Schema, is_needed: bool) -> Self {
        let (places, members, elements) = Default::default();
        let mut guide = Guide { schema, is_needed, places, members, elements };
        if is_needed {
            guide.place_of(&[Slot::of(schema, schema.model.root)]);
        }
        guide
    }

    fn place_of(&mut self, slots: &[Slot<'s>]) -> Place {
        let entry = self.places.entry(slots.iter().map(|slot| slot.ty).collect());
        let place = Place(entry.index());
        entry.or_insert_with(|| {
            slots.iter().flat_map(Slot::alternatives).map(|it| it.kind()).collect()
        });
        place
    }

    /// The schema's spelling of `key`, if it names that key, and the place under it.
    pub(in crate::schema) fn member(
        &mut self,
        object: Place,
        key: &str,
    ) -> (Option<&'s str>, Place) {
        let Some((types, _)) = self.places.get_index(object.0) else { return (None, object) };
        let step = (object, key.to_owned());
        if let Some(&known) = self.members.get(&step) {
            return known;
        }
        let slots = self.schema.slots_under(types, key, None);
        let mut names = slots.iter().filter_map(|slot| slot.name);
        let name = names.clone().find(|name| *name == key).or_else(|| names.next());
        let found = (name, self.place_of(&slots));
        *self.members.entry(step).or_insert(found)
    }

    pub(in crate::schema) fn element(&mut self, sequence: Place, index: usize) -> Place {
        let Some((types, _)) = self.places.get_index(sequence.0) else { return sequence };
        let step = (sequence, index.min(LONGEST_TUPLE));
        if let Some(&known) = self.elements.get(&step) {
            return known;
        }
        let slots: Vec<_> =
            types.iter().flat_map(|&ty| Slot::of(self.schema, ty).elements(step.1)).collect();
        let found = self.place_of(&super::distinct(slots));
        *self.elements.entry(step).or_insert(found)
    }

    /// Whether the schema has a type for such a bool or number there.
    pub(in crate::schema) fn declares(&self, place: Place, reading: Reading) -> bool {
        let takes = |kind: &SlotKind| match reading {
            Reading::Bool(_) => *kind == SlotKind::Bool,
            _ => matches!(kind, SlotKind::Integer | SlotKind::Float),
        };
        !self.is_needed || self.places[place.0].iter().any(takes)
    }
}
