//! A queue of fixed capacity. Unlike a general one, with a capacity of 1 it compiles to a variable.

#[derive(Debug)]
pub(super) struct Ring<T, const N: usize> {
    front: usize,
    length: usize,
    items: [Option<T>; N],
}

impl<T, const N: usize> Ring<T, N> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self {
            front: 0,
            length: 0,
            items: core::array::from_fn(|_| None),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.length
    }

    #[inline(always)]
    fn place(&mut self, index: usize) -> &mut Option<T> {
        &mut self.items[(self.front + index) % N]
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> Option<&T> {
        self.items[(self.front + index) % N]
            .as_ref()
            .filter(|_| index < N)
    }

    #[inline(always)]
    pub(super) fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        self.place(index).as_mut().filter(|_| index < N)
    }

    /// The caller sees to it that there is room.
    pub(super) fn push_back(&mut self, item: T) {
        *self.place(self.length) = Some(item);
        self.length += 1;
    }

    pub(super) fn pop_back(&mut self) -> Option<T> {
        self.length = self.length.checked_sub(1)?;
        self.place(self.length).take()
    }

    pub(super) fn pop_front(&mut self) -> Option<T> {
        self.length = self.length.checked_sub(1)?;
        let item = self.place(0).take();
        self.front = (self.front + 1) % N;
        item
    }
}
