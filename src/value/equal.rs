//! `eqv?`, `equal?` and the hashes that agree with them. They end on cyclic data and do not recurse.

use super::{Alarm, Halt, Heap, Kind, Native, Slot, Value};
use rustc_hash::{FxHashSet, FxHasher};
use std::hash::{Hash, Hasher};

/// `equal?` looks out for cycles only after this many steps, so ordinary data pay nothing.
const CAREFREE_STEPS: usize = 1 << 20;
/// It then notes only one step in so many, which is enough to end and keeps its table small.
const NOTING_INTERVAL: usize = 32;
/// A hash covers this much of a key, which may be circular.
const HASHED_NODES: usize = 1 << 20;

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

/// Those of a vector, or of a transparent record with its type.
fn compared_fields<'h>(value: Value) -> Option<&'h [Slot]> {
    let is_transparent =
        |fields: &&[Slot]| fields[0].get().unpack(Kind::RecordType).is_some_and(|[_, _, it]| it.is_true());
    value.fields(Kind::Vector).or_else(|| value.fields(Kind::Record).filter(is_transparent))
}

#[inline]
pub fn equal(alarm: &Alarm, a: Value, b: Value) -> Result<bool, Halt> {
    Ok(a == b || (a.is_pointer() && b.is_pointer() && same_structure(alarm, a, b)?))
}

fn same_structure(alarm: &Alarm, mut a: Value, mut b: Value) -> Result<bool, Halt> {
    let mut pending: Vec<(Value, Value)> = Vec::new();
    let mut compared: FxHashSet<(Value, Value)> = FxHashSet::default();
    let (mut steps, mut next_note): (usize, usize) = (0, CAREFREE_STEPS);
    loop {
        let is_known = a == b || (steps > CAREFREE_STEPS && compared.contains(&(a, b)));
        if !is_known && a.is_pointer() {
            steps += 1 + a.fields(Kind::Vector).map_or(0, <[_]>::len) + a.as_string().map_or(0, <[_]>::len);
            steps += a.as_bytes().map_or(0, <[_]>::len);
            if steps > next_note {
                alarm.check()?;
                compared.insert((a, b));
                next_note = steps + NOTING_INTERVAL;
            }
        }
        if is_known {
            // Equal, or already being compared.
        } else if let (Some((a_car, a_cdr)), Some((b_car, b_cdr))) = (a.as_pair(), b.as_pair()) {
            if a_car != b_car && a_cdr != b_cdr {
                pending.push((a_cdr, b_cdr));
            }
            (a, b) = if a_car == b_car { (a_cdr, b_cdr) } else { (a_car, b_car) };
            continue;
        } else if let (Some(xs), Some(ys)) = (compared_fields(a), compared_fields(b)) {
            if xs.len() != ys.len() || a.is(Kind::Vector) != b.is(Kind::Vector) {
                return Ok(false);
            }
            pending.extend(xs.iter().zip(ys).map(|(x, y)| (x.get(), y.get())).filter(|(x, y)| x != y));
        } else if !(eqv(a, b)
            || a.as_string().is_some_and(|text| Some(text) == b.as_string())
            || a.as_bytes().is_some_and(|bytes| Some(bytes) == b.as_bytes()))
        {
            return Ok(false);
        }
        let Some(next) = pending.pop() else { return Ok(true) };
        (a, b) = next;
    }
}

/// Until when a hash stays the same. One that used an address changes when that object moves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lasts {
    UntilAnyCollection,
    UntilFullCollection,
    Always,
}

/// A hash that agrees with `equal?` if `structural`, else with `eqv?`.
pub fn hash(heap: &Heap, key: Value, structural: bool) -> (u64, Lasts) {
    let mut hasher = FxHasher::default();
    let (mut lasts, mut budget) = (Lasts::Always, HASHED_NODES);
    let mut pending: Vec<Value> = Vec::new();
    let mut next = Some(key);
    while let Some(value) = next.take().or_else(|| pending.pop()).filter(|_| budget > 0) {
        budget -= 1;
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
            // Without a mark for the pair, ((a) b) and (a (b)) would hash much alike.
            1u8.hash(&mut hasher);
            pending.push(cdr);
            next = Some(car);
        } else if structural && let Some(items) = compared_fields(value) {
            pending.extend(items.iter().take(budget.saturating_sub(pending.len())).map(|item| item.get()));
        } else if structural && let Some(text) = value.as_string() {
            text.iter().take(budget).for_each(|character| character.get().hash(&mut hasher));
            budget = budget.saturating_sub(text.len());
        } else if structural && let Some(bytes) = value.as_bytes() {
            bytes.iter().take(budget).for_each(|byte| byte.get().hash(&mut hasher));
            budget = budget.saturating_sub(bytes.len());
        } else {
            lasts =
                lasts.min(if heap.is_young(value) { Lasts::UntilAnyCollection } else { Lasts::UntilFullCollection });
            value.hash(&mut hasher);
        }
    }
    (hasher.finish(), lasts)
}
