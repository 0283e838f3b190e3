//! Walking lists that may be improper or circular. Every walk ends.

use super::Value;

/// Yields the elements of a list. It stops at the end, or soon after finding a cycle (Brent's method).
pub struct Items {
    /// What is left: `()` at the end of a proper list, and a pair if the list is circular.
    pub rest: Value,
    landmark: Value,
    steps: usize,
}

impl Iterator for Items {
    type Item = Value;

    #[inline(always)]
    fn next(&mut self) -> Option<Value> {
        let (item, rest) = self.rest.as_pair()?;
        if self.rest == self.landmark {
            return None;
        }
        self.steps += 1;
        if self.steps & (self.steps - 1) == 0 {
            self.landmark = self.rest;
        }
        self.rest = rest;
        Some(item)
    }
}

/// The path for [`Value::follow`] that a name such as `caddr` spells.
pub const fn path_of(name: &str) -> Option<u8> {
    match name.as_bytes() {
        b"first" => Some(0b10),
        [b'c', letters @ .., b'r'] if letters.len() >= 2 && letters.len() <= 4 => {
            let (mut path, mut rest): (u8, &[u8]) = (1, letters);
            while let [letter @ (b'a' | b'd'), later @ ..] = rest {
                (path, rest) = (path << 1 | (*letter == b'd') as u8, later);
            }
            if rest.is_empty() { Some(path) } else { None }
        }
        _ => None,
    }
}

impl Value {
    #[inline(always)]
    pub fn items(self) -> Items {
        // Starting the count high keeps short lists from moving the landmark at all.
        Items { rest: self, landmark: Value::NIL, steps: 1 << 10 }
    }

    /// Takes cars (0) and cdrs (1) as the bits of `path` say, lowest first, until only a 1 is left.
    /// Fails with the non-pair that it met, and the rest of the path.
    #[inline(always)]
    pub fn follow(mut self, mut path: u8) -> Result<Value, (Value, u8)> {
        while path > 1 {
            self = self.pair_slots().ok_or((self, path))?[usize::from(path & 1)].get();
            path >>= 1;
        }
        Ok(self)
    }

    /// The length, if this is a proper list.
    pub fn list_length(self) -> Option<usize> {
        let mut items = self.items();
        let length = items.by_ref().count();
        (items.rest == Value::NIL).then_some(length)
    }

    /// The elements, if this is a proper list.
    pub fn to_vec(self) -> Option<Vec<Value>> {
        let mut items = self.items();
        let elements = items.by_ref().collect();
        (items.rest == Value::NIL).then_some(elements)
    }
}
