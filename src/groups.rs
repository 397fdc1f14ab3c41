//! Items sorted into numbered groups, in linear time and two allocations.

/// The items of each group, in the order in which they were given.
pub(crate) struct Groups<T> {
    items: Vec<T>,
    /// Where each group begins, and where the last one ends.
    starts: Vec<u32>,
}

impl<T: Copy> Groups<T> {
    /// Each item comes with the number of its group, which is below `count`.
    pub(crate) fn new(count: usize, items: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // The entry after that of a group is first its start, and is then advanced to its end.
        let mut starts = vec![0u32; count + 2];
        items.clone().for_each(|(group, _)| starts[group + 2] += 1);
        for group in 2..starts.len() {
            starts[group] += starts[group - 1];
        }
        let total = starts.pop().expect("there are two to spare") as usize;
        let mut sorted = items.clone().next().map_or(Vec::new(), |(_, any)| vec![any; total]);
        items.for_each(|(group, item)| {
            sorted[starts[group + 1] as usize] = item;
            starts[group + 1] += 1;
        });
        Self { items: sorted, starts }
    }

    pub(crate) fn of(&self, group: usize) -> &[T] {
        self.span(group, group)
    }

    pub(crate) fn of_mut(&mut self, group: usize) -> &mut [T] {
        &mut self.items[self.starts[group] as usize..self.starts[group + 1] as usize]
    }

    /// The items of the groups from `first` to `last`.
    pub(crate) fn span(&self, first: usize, last: usize) -> &[T] {
        &self.items[self.starts[first] as usize..self.starts[last + 1] as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::Groups;

    #[test]
    fn each_group_keeps_its_order() {
        let groups = Groups::new(4, [(3, 'a'), (1, 'c'), (3, 'd'), (1, 'b')].into_iter());
        let all: Vec<String> = (0..4).map(|it| groups.of(it).iter().collect()).collect();
        assert_eq!(all, ["", "cb", "", "ad"]);
        assert_eq!(groups.span(1, 3), ['c', 'b', 'a', 'd']);
        assert_eq!(Groups::<char>::new(1, [].into_iter()).of(0), []);
    }
}
