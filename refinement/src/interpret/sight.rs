//! How the world looks at the module: it records the original, and checks the optimised module.

use std::collections::VecDeque;
use std::rc::Rc;

use fastrand::Rng;

use super::Machine;
use super::aliasing::Mode;
use super::memory::{Byte, Life, from_bytes};
use super::trace::{Event, Occasion, Route, Seen, View};
use super::value::{Provenance, Run, Scalar, Stop, Value, require};
use crate::program::Type;

#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Nothing,
    /// The objects that the values at hand point to.
    Arguments,
    /// Those, what the world remembers, and all that they lead to.
    Everything,
}

/// The views of an event, and for each a pointer to its start that is good in this run.
pub struct Sight {
    pub views: Rc<[View]>,
    pointers: Vec<Scalar>,
}

impl Sight {
    pub fn iter(&self) -> impl Iterator<Item = (&View, Scalar)> {
        self.views.iter().zip(self.pointers.iter().copied())
    }

    pub fn choose(
        &self,
        rng: &mut Rng,
        is_wanted: impl Fn(&View) -> bool,
    ) -> Option<(&View, Scalar)> {
        rng.choice(self.iter().filter(|it| is_wanted(it.0)).collect::<Vec<_>>())
    }
}

impl<'a> Machine<'a> {
    /// Records an event of the original, or checks that the optimised module refines it.
    pub(super) fn look(
        &mut self,
        occasion: Occasion<'a>,
        values: &[Value],
        reach: Reach,
        may_be_last: bool,
    ) -> Run<Sight> {
        let seen: Vec<_> = values.iter().map(|it| Seen::value(it, &self.memory)).collect();
        let sight = match self.world.expected {
            None => {
                let sight = self.explore(values, reach)?;
                let views = sight.views.clone();
                self.world.events.push(Event { occasion, values: seen, views, may_be_last });
                sight
            }
            Some(expected) => {
                let (event, rest) = expected.split_first().expect("the run ends at the last");
                if event.occasion != occasion {
                    return Err(Stop::Differs(format!(
                        "{occasion} in place of {}",
                        event.occasion
                    )));
                }
                compare(&event.values, seen, |index| format!("at {occasion}, value {index}"))?;
                let sight = self.revisit(event, values)?;
                self.world.expected = Some(rest);
                if rest.is_empty() {
                    require(!self.must_return, "an exit in `willreturn`")?;
                    return Err(Stop::Finished);
                }
                sight
            }
        };
        if reach == Reach::Everything {
            self.world.remembered.clone_from(&sight.pointers);
            let watched = sight.choose(&mut self.world.rng, |it| !it.bytes.is_empty());
            self.world.watched = watched.map(|(view, start)| {
                let numbers = view.bytes.iter().take_while(|it| matches!(it, Seen::Plain(_)));
                (start, numbers.count() as u64)
            });
        }
        Ok(sight)
    }

    fn explore(&mut self, values: &[Value], reach: Reach) -> Run<Sight> {
        let mut pending = VecDeque::new();
        if reach == Reach::Everything {
            let remembered = self.world.remembered.iter().enumerate();
            pending.extend(remembered.map(|(index, it)| (Route::Remembered(index), it.provenance)));
        }
        if reach != Reach::Nothing {
            let values = values.iter().enumerate();
            pending.extend(values.map(|(index, it)| (Route::Value(index), provenance_of(it))));
        }
        let (mut views, mut pointers, mut visited) = (Vec::new(), Vec::new(), Vec::new());

        while let Some((route, provenance)) = pending.pop_front() {
            let Some(id) = provenance.object.filter(|_| !provenance.is_cast) else { continue };
            let (object, rights) = (&self.memory[id], (id, self.memory.scopes.rights(provenance)));
            if object.life == Life::Freed || visited.contains(&rights) {
                continue;
            }
            visited.push(rights);
            let (start, storage) = (Scalar { bits: object.address, provenance }, object.storage);
            let may_look =
                object.life == Life::Alive && !self.memory.scopes.is_reserved(id, provenance);
            let bytes = self.read_object(start, if may_look { object.size() } else { 0 })?;
            if reach == Reach::Everything {
                pending.extend((0..bytes.len() / 8).map(|word| {
                    let route = Route::Inside { view: views.len(), offset: 8 * word };
                    (route, stored_provenance(&bytes[8 * word..]))
                }));
            }
            let bytes = bytes.iter().map(|&it| Seen::byte(it, &self.memory)).collect();
            views.push(View { route, address: start.bits, storage, bytes });
            pointers.push(start);
        }
        Ok(Sight { views: views.into(), pointers })
    }

    /// Reaches the objects of `event` by the routes that led there in the original.
    fn revisit(&mut self, event: &Event, values: &[Value]) -> Run<Sight> {
        let (mut pointers, mut contents) = (Vec::new(), Vec::<Vec<Byte>>::new());
        for view in event.views.iter() {
            let provenance = match view.route {
                Route::Remembered(index) => self.world.remembered[index].provenance,
                Route::Value(index) => provenance_of(&values[index]),
                Route::Inside { view, offset } => stored_provenance(&contents[view][offset..]),
            };
            let start = Scalar { bits: view.address, provenance };
            let bytes = self.read_object(start, view.bytes.len() as u64)?;
            compare(&view.bytes, bytes.iter().map(|&it| Seen::byte(it, &self.memory)), |offset| {
                let global = self.program.globals.iter().find(|it| it.address == view.address);
                let name =
                    global.map_or(format!("{:#x}", view.address), |it| format!("@{}", it.name));
                format!("at {}, byte {offset} of {name}", event.occasion)
            })?;
            pointers.push(start);
            contents.push(bytes);
        }
        Ok(Sight { views: event.views.clone(), pointers })
    }

    fn read_object(&mut self, start: Scalar, size: u64) -> Run<Vec<Byte>> {
        if size == 0 { Ok(Vec::new()) } else { self.memory.read(start, size, None, Mode::Read) }
    }
}

fn compare(
    old: &[Seen],
    new: impl IntoIterator<Item = Seen>,
    place: impl Fn(usize) -> String,
) -> Run<()> {
    match old.iter().zip(new).enumerate().find(|(_, (old, new))| !old.allows(*new)) {
        Some((index, (old, new))) => {
            Err(Stop::Differs(format!("{} is {new}, not {old}", place(index))))
        }
        None => Ok(()),
    }
}

fn provenance_of(value: &Value) -> Provenance {
    if let Value::Scalar(scalar) = value { scalar.provenance } else { Provenance::NONE }
}

fn stored_provenance(bytes: &[Byte]) -> Provenance {
    provenance_of(&from_bytes(&bytes[..8], Type::Pointer, None))
}
