//! Submodules of rows over the integers modulo 2^64.
//!
//! Even numbers have no inverse, so echelon form is not enough to decide membership: a multiple of
//! `[2, 1]` is `[0, 2^63]`. The rows are therefore kept with Howell's property, that those whose
//! pivot is at or after a column span all that is zero before it. Nothing is ever divided.

use smallvec::SmallVec;

use super::add_multiple;

/// It goes on with zeros beyond its end.
pub(super) type Row = SmallVec<[u64; 8]>;

#[derive(Default)]
pub(super) struct Span {
    /// For each column, the row whose first number other than zero is there, or an empty one.
    rows: Vec<Row>,
}

impl Span {
    /// Adds a row, and says whether the span has grown.
    pub(super) fn insert(&mut self, mut row: Row) -> bool {
        let mut has_grown = false;
        while let Some(column) = row.iter().position(|&it| it != 0) {
            self.rows.resize(self.rows.len().max(column + 1), Row::new());
            let pivot = &mut self.rows[column];
            let zeros = row[column].trailing_zeros();
            if pivot.is_empty() {
                // What is left when the pivot is multiplied away must be spanned by later rows.
                pivot.clone_from(&row);
                scale(&mut row, 1u64.unbounded_shl(64 - zeros));
                has_grown = true;
                continue;
            }
            if zeros < pivot[column].trailing_zeros() {
                // The reduced old pivot also accounts for what is left of the new one.
                std::mem::swap(pivot, &mut row);
                has_grown = true;
            }
            // The row is multiplied by an odd number, which keeps what it spans.
            let zeros = pivot[column].trailing_zeros();
            let factor = (row[column] >> zeros).wrapping_neg();
            scale(&mut row, pivot[column] >> zeros);
            row.resize(row.len().max(pivot.len()), 0);
            add_multiple(&mut row, factor, pivot);
        }
        has_grown
    }

    /// Whether `column` has a pivot, and that is odd.
    pub(super) fn has_unit_pivot(&self, column: usize) -> bool {
        self.rows.get(column).and_then(|row| row.get(column)).is_some_and(|it| it % 2 == 1)
    }
}

fn scale(row: &mut [u64], factor: u64) {
    row.iter_mut().for_each(|it| *it = it.wrapping_mul(factor));
}
