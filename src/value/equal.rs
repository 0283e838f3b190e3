//! `eqv?`, `equal?` and the hashes that agree with them. They end on cyclic data and do not recurse.

use super::{Kind, Native, Value};
use rustc_hash::{FxHashSet, FxHasher};
use std::hash::{Hash, Hasher};

/// `equal?` looks out for cycles only after this many steps, so ordinary data pay nothing.
const CAREFREE_STEPS: usize = 1 << 20;
const HASHED_NODES: usize = 64;

#[inline]
pub fn eqv(a: Value, b: Value) -> bool {
    a == b || (a.is_pointer() && !a.is_pair() && same_boxed_value(a, b))
}

fn same_boxed_value(a: Value, b: Value) -> bool {
    if let (Some(x), Some(y)) = (a.as_flonum(), b.as_flonum()) {
        return x.to_bits() == y.to_bits();
    }
    if let (Some([a_re, a_im]), Some([b_re, b_im])) = (a.unpack(Kind::Complex), b.unpack(Kind::Complex)) {
        return eqv(a_re, b_re) && eqv(a_im, b_im);
    }
    match (a.as_native(), b.as_native()) {
        (Some(Native::Integer(x)), Some(Native::Integer(y))) => x == y,
        (Some(Native::Ratio(x)), Some(Native::Ratio(y))) => x == y,
        _ => false,
    }
}

#[inline]
pub fn equal(a: Value, b: Value) -> bool {
    a == b || (a.is_pointer() && b.is_pointer() && same_structure(a, b))
}

fn same_structure(mut a: Value, mut b: Value) -> bool {
    let mut pending: Vec<(Value, Value)> = Vec::new();
    let mut compared: FxHashSet<(Value, Value)> = FxHashSet::default();
    let mut steps: usize = 0;
    loop {
        steps += 1;
        if a == b || (steps > CAREFREE_STEPS && a.is_pointer() && !compared.insert((a, b))) {
            // Equal, or already being compared.
        } else if let (Some((a_car, a_cdr)), Some((b_car, b_cdr))) = (a.as_pair(), b.as_pair()) {
            if a_car != b_car && a_cdr != b_cdr {
                pending.push((a_cdr, b_cdr));
            }
            (a, b) = if a_car == b_car { (a_cdr, b_cdr) } else { (a_car, b_car) };
            continue;
        } else if let (Some(xs), Some(ys)) = (a.fields(Kind::Vector), b.fields(Kind::Vector)) {
            if xs.len() != ys.len() {
                return false;
            }
            steps += xs.len();
            pending.extend(xs.iter().zip(ys).map(|(x, y)| (x.get(), y.get())).filter(|(x, y)| x != y));
        } else if !(eqv(a, b)
            || a.as_string().is_some_and(|text| Some(text) == b.as_string())
            || a.as_bytes().is_some_and(|bytes| Some(bytes) == b.as_bytes()))
        {
            return false;
        }
        let Some(next) = pending.pop() else { return true };
        (a, b) = next;
    }
}

/// A hash that agrees with `equal?` if `structural`, else with `eqv?`; and whether it used an address.
pub fn hash(key: Value, structural: bool) -> (u64, bool) {
    let mut hasher = FxHasher::default();
    let mut by_address = false;
    let mut pending: Vec<Value> = Vec::new();
    let mut next = Some(key);
    for _ in 0..HASHED_NODES {
        let Some(value) = next.take().or_else(|| pending.pop()) else { break };
        if !value.is_pointer() {
            value.hash(&mut hasher);
        } else if let Some(x) = value.as_flonum() {
            x.to_bits().hash(&mut hasher);
        } else if let Some(Native::Integer(n)) = value.as_native() {
            n.hash(&mut hasher);
        } else if let Some(Native::Ratio(q)) = value.as_native() {
            q.hash(&mut hasher);
        } else if let Some(parts) = value.unpack::<2>(Kind::Complex) {
            pending.extend(parts);
        } else if structural && let Some((car, cdr)) = value.as_pair() {
            pending.push(cdr);
            next = Some(car);
        } else if structural && let Some(items) = value.fields(Kind::Vector) {
            pending.extend(items.iter().take(HASHED_NODES).map(|item| item.get()));
        } else if structural && let Some(text) = value.as_string() {
            text.iter().for_each(|character| character.get().hash(&mut hasher));
        } else if structural && let Some(bytes) = value.as_bytes() {
            bytes.iter().for_each(|byte| byte.get().hash(&mut hasher));
        } else {
            by_address = true;
            value.hash(&mut hasher);
        }
    }
    (hasher.finish(), by_address)
}
