//! Many short lists in one allocation.

/// A list for each number below some count.
pub(crate) struct Buckets<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Buckets<T> {
    /// `list` hands over each item with the number of its bucket. It is called twice, and must do the same each time.
    pub fn new(count: usize, list: impl Fn(&mut dyn FnMut(usize, T))) -> Self {
        let mut starts = vec![0; count + 1];
        list(&mut |bucket, _| starts[bucket + 1] += 1);
        for bucket in 0..count {
            starts[bucket + 1] += starts[bucket];
        }

        let mut items = vec![T::default(); starts[count]];
        let mut next = starts.clone();
        list(&mut |bucket, item| {
            items[next[bucket]] = item;
            next[bucket] += 1;
        });
        Self { starts, items }
    }

    pub fn get(&self, bucket: usize) -> &[T] {
        &self.items[self.starts[bucket]..self.starts[bucket + 1]]
    }

    pub fn get_mut(&mut self, bucket: usize) -> &mut [T] {
        &mut self.items[self.starts[bucket]..self.starts[bucket + 1]]
    }
}
