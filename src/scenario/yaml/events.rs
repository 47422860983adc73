//! The shape of a YAML text, one event at a time, from the same parser that then reads it whole.

use std::marker::PhantomData;
use std::mem::MaybeUninit;

use unsafe_libyaml::{self as libyaml, yaml_parser_t};

pub(super) enum Event {
    /// A list or map begins, on this line.
    Open(u64),
    Close,
    /// A scalar or an alias.
    Leaf,
    Other,
}

/// Ends with the text, or at its first error.
pub(super) struct Events<'a> {
    /// Boxed, as it points into itself.
    parser: Box<MaybeUninit<yaml_parser_t>>,
    text: PhantomData<&'a str>,
}

impl<'a> Events<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let mut events = Self { parser: Box::new_uninit(), text: PhantomData };
        let parser = events.parser.as_mut_ptr();
        // SAFETY: the parser is initialised before its use, never moves, and cannot outlive the text.
        unsafe {
            assert!(libyaml::yaml_parser_initialize(parser).ok, "out of memory");
            libyaml::yaml_parser_set_encoding(parser, libyaml::YAML_UTF8_ENCODING);
            libyaml::yaml_parser_set_input_string(parser, text.as_ptr(), text.len() as u64);
        }
        events
    }
}

impl Iterator for Events<'_> {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        let mut event = MaybeUninit::uninit();
        // SAFETY: parsing fills in the event unless it fails, and what the event owns is freed once.
        let (kind, line) = unsafe {
            libyaml::yaml_parser_parse(self.parser.as_mut_ptr(), event.as_mut_ptr()).ok.then_some(())?;
            let event = event.assume_init_mut();
            let found = (event.type_, event.start_mark.line + 1);
            libyaml::yaml_event_delete(event);
            found
        };
        Some(match kind {
            libyaml::YAML_STREAM_END_EVENT | libyaml::YAML_NO_EVENT => return None,
            libyaml::YAML_SEQUENCE_START_EVENT | libyaml::YAML_MAPPING_START_EVENT => Event::Open(line),
            libyaml::YAML_SEQUENCE_END_EVENT | libyaml::YAML_MAPPING_END_EVENT => Event::Close,
            libyaml::YAML_SCALAR_EVENT | libyaml::YAML_ALIAS_EVENT => Event::Leaf,
            _ => Event::Other,
        })
    }
}

impl Drop for Events<'_> {
    fn drop(&mut self) {
        // SAFETY: `of` initialised it, and nothing uses it after this.
        unsafe { libyaml::yaml_parser_delete(self.parser.as_mut_ptr()) }
    }
}
