//! End-to-end tests, in one program so that it is linked once.

mod auto;
mod boards;
mod checker;
mod engines;
mod explain;
mod faults;
mod interface;
mod journal;
mod load_views;
mod manual;
mod mapping_lab;
mod methods;
mod pinned;
mod readers;
mod saved;
mod serve;
mod session;
mod studies;
mod terminal;
mod waves;
