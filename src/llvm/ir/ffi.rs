//! How arrays and text cross to and from the shim.

use std::cell::{Cell, UnsafeCell};
use std::marker::{PhantomData, PhantomPinned};

/// The contents of an object of C++, which Rust only points to, and which may change at any call.
#[repr(C)]
pub(super) struct Opaque(UnsafeCell<[*mut u8; 0]>, PhantomData<PhantomPinned>);

/// A borrowed array. The shim writes only to one of [`Cell`]s.
#[repr(C)]
pub(crate) struct Slice<'a, T> {
    pub(super) data: *const T,
    pub(super) size: usize,
    borrow: PhantomData<&'a [T]>,
}

/// Borrowed bytes, usually UTF-8.
pub(crate) type Text<'a> = Slice<'a, u8>;

impl<'a, T> Slice<'a, T> {
    pub(crate) const fn new(all: &'a [T]) -> Self {
        Self { data: all.as_ptr(), size: all.len(), borrow: PhantomData }
    }

    pub(crate) fn get(&self) -> &'a [T] {
        if self.size == 0 {
            // An empty `StringRef` may be null.
            return &[];
        }
        // SAFETY: it was made from a slice, or the shim has lent it.
        unsafe { std::slice::from_raw_parts(self.data, self.size) }
    }
}

impl<'a, T, All: AsRef<[T]> + ?Sized> From<&'a All> for Slice<'a, T> {
    fn from(all: &'a All) -> Self {
        Self::new(all.as_ref())
    }
}

impl<'a, T> From<&'a mut [T]> for Slice<'a, Cell<T>> {
    fn from(all: &'a mut [T]) -> Self {
        Self::new(Cell::from_mut(all).as_slice_of_cells())
    }
}

/// Text that lasts only until the next call into LLVM. All that can be done with it is to copy it.
#[repr(C)]
pub(crate) struct Scratch {
    pub(super) data: *const u8,
    pub(super) size: usize,
}

impl From<Scratch> for Vec<u8> {
    fn from(Scratch { data, size }: Scratch) -> Self {
        Slice { data, size, borrow: PhantomData }.get().to_vec()
    }
}

impl From<Scratch> for String {
    fn from(text: Scratch) -> Self {
        String::from_utf8(text.into())
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }
}

/// The shim answers "none" with empty text.
impl From<Scratch> for Option<String> {
    fn from(text: Scratch) -> Self {
        (text.size > 0).then(|| text.into())
    }
}
