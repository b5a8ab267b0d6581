//! End-to-end tests, in one program so that it is linked once.

mod engines;
mod load_views;
mod mapping_lab;
mod studies;
mod waves;
