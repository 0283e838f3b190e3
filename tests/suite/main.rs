//! The tests that use `sicp` from outside, through its API or its command. They need no other Scheme.
//! With `SICP_GC_STRESS` set, those in `programs` run under collector stress.

mod amb;
mod check;
mod command;
mod docs;
mod files;
mod generated;
mod generator;
mod grading;
mod huffman;
mod invariants;
mod layers;
mod limits;
mod modules;
mod pictures;
mod programs;
mod properties;
mod reports;
mod support;
#[cfg(unix)]
mod terminal;
mod views;
#[cfg(windows)]
mod windows;
