pub fn main(_: &super::arguments::Check, _: &super::console::Output) -> u8 { 2 }
