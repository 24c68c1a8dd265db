//! The functions of `include/harqgen.h`, which documents them.
//!
//! Pointers arrive as optional references and boxes, which have the same form, so null is `None`.

mod boundary;
mod instance;
mod state;
mod words;

use std::ffi::{OsStr, c_char, c_int};
use std::os::unix::ffi::OsStrExt;

use boundary::{EMPTY, Handle, OK, REFUSED, Text, guarded, present, status_of, with_model};
use harqgen_codegen::Design;
use harqgen_model::internal::{BusReply, Word};
use instance::Instance;
use words::Stream;

/// Runs the manual's Rust example.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/reference_model.md")]
struct Manual;

/// A word as C and DPI-C hold it, lowest bits first.
type Parts = [u32; 4];

fn join(parts: &Parts) -> Word {
    parts.iter().rfold(0, |word, &part| word << u32::BITS | Word::from(part))
}

fn split(word: Word) -> Parts {
    [0, 1, 2, 3].map(|index| (word >> (index * u32::BITS)) as u32)
}

fn bus_status(reply: BusReply) -> c_int {
    if reply.error { REFUSED } else { OK }
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_last_error() -> *const c_char {
    boundary::last_error()
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_from_text(toml: Text) -> Option<Box<Handle>> {
    guarded(|| Ok(Handle::new(Instance::new(Design::parse(&toml.read("toml")?, "<text>")?))))
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_from_file(path: Text) -> Option<Box<Handle>> {
    guarded(|| {
        Ok(Handle::new(Instance::new(Design::load(OsStr::from_bytes(path.bytes("path")?))?)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_free(model: Option<Box<Handle>>) {
    drop(model);
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_reset(model: Option<&mut Handle>) -> c_int {
    with_model(model, |model| {
        model.reset();
        Ok(OK)
    })
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_strobe(model: Option<&mut Handle>, sfn: u32, subframe: u32) -> c_int {
    with_model(model, |model| model.strobe(sfn, subframe).map(|()| OK))
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_step(model: Option<&mut Handle>) -> c_int {
    with_model(model, |model| model.step().map(|()| OK))
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_push(model: Option<&mut Handle>, word: Option<&Parts>) -> c_int {
    with_model(model, |model| model.push(join(present("word", word)?)).map(|()| OK))
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_pop(model: Option<&mut Handle>, word: Option<&mut Parts>) -> c_int {
    with_model(model, |model| {
        let word = present("word", word)?;
        let Some(output) = model.pop() else { return Ok(EMPTY) };
        *word = split(output);
        Ok(OK)
    })
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_read_register(
    model: Option<&mut Handle>,
    address: u32,
    value: Option<&mut u32>,
) -> c_int {
    with_model(model, |model| {
        let reply = model.read_register(address)?;
        *present("value", value)? = reply.data;
        Ok(bus_status(reply))
    })
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_write_register(
    model: Option<&mut Handle>,
    address: u32,
    value: u32,
    lanes: u32,
) -> c_int {
    with_model(model, |model| model.write_register(address, value, lanes).map(bus_status))
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_read_debug(
    model: Option<&mut Handle>,
    address: u32,
    word: Option<&mut Parts>,
) -> c_int {
    with_model(model, |model| {
        *present("word", word)? = split(model.read_debug(address));
        Ok(OK)
    })
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_read_state(
    model: Option<&mut Handle>,
    name: Text,
    value: Option<&mut u32>,
) -> c_int {
    with_model(model, |model| {
        *present("value", value)? = model.read_state(&name.read("name")?)?;
        Ok(OK)
    })
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_word_parse(stream: c_int, text: Text, word: Option<&mut Parts>) -> c_int {
    status_of(|| {
        *present("word", word)? = split(Stream::numbered(stream)?.parse(&text.read("text")?)?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_word_set(
    stream: c_int,
    word: Option<&mut Parts>,
    field: Text,
    value: u32,
) -> c_int {
    status_of(|| {
        let word = present("word", word)?;
        *word = split(Stream::numbered(stream)?.set(join(word), &field.read("field")?, value)?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_word_get(
    stream: c_int,
    word: Option<&Parts>,
    field: Text,
    value: Option<&mut u32>,
) -> c_int {
    status_of(|| {
        let word = join(present("word", word)?);
        *present("value", value)? = Stream::numbered(stream)?.get(word, &field.read("field")?)?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn harqgen_word_text(stream: c_int, word: Option<&Parts>, field: Text) -> *const c_char {
    let text = guarded(|| {
        Stream::numbered(stream)?.text(join(present("word", word)?), &field.read("field")?)
    });
    boundary::keep_text(&text.unwrap_or_default())
}
