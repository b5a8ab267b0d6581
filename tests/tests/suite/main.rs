//! End-to-end tests, in one program so that it is linked once.

mod engines;
mod explain;
mod journal;
mod load_views;
mod mapping_lab;
mod serve;
mod session;
mod studies;
mod terminal;
mod waves;
