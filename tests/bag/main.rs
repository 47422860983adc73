//! `cordon bag`, `cordon replay` and `cordon sim --record`, run as a user runs them.

mod command;
mod damage;
mod limits;
mod make;
mod reading;
mod record;
mod refusals;
mod replay;
mod ros1;
mod samples;
mod verify;
