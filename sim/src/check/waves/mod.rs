//! Reads the block's ports from a VCD or FST file.

mod streams;

use std::fs::File;
use std::io::{BufReader, BufWriter, Read, Seek, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use harqgen_codegen::internal::quoted;
use harqgen_model::internal::Word;
use wellen::stream::{Filter, StreamError};
use wellen::{Hierarchy, LoadOptions, Scope, SignalRef, SignalValueRef};

use crate::trace::{Record, TraceFile};
use crate::{Error, Result};
use streams::{PORTS, Pins, REQUIRED_PORTS, Streams};

/// An FST file starts with its header block, of 329 bytes, or with a compressed wrapper.
pub(super) fn is_fst(head: &[u8]) -> bool {
    matches!(head, [0, 0, 0, 0, 0, 0, 0, 1, 0x49, ..] | [0xFE, 0, 0, ..])
}

pub(super) fn is_vcd(line: &str) -> bool {
    let commands = ["$date", "$version", "$timescale", "$comment", "$scope"];
    line.split_whitespace().next().is_some_and(|word| commands.contains(&word))
}

fn signal(hierarchy: &Hierarchy, scope: &Scope, name: &str) -> Option<SignalRef> {
    let mut variables = scope.vars(hierarchy).map(|it| &hierarchy[it]);
    variables.find(|it| it.name(hierarchy) == name).map(|it| it.signal_ref())
}

/// The same within `scope` too, which may be a wrapper of the block.
fn inner_signal(hierarchy: &Hierarchy, scope: &Scope, name: &str) -> Option<SignalRef> {
    let mut inner = scope.scopes(hierarchy).map(|it| &hierarchy[it]);
    signal(hierarchy, scope, name)
        .or_else(|| inner.find_map(|it| inner_signal(hierarchy, it, name)))
}

/// The signals of `scope`, and whether it has only a part of a register port.
///
/// Behind an AXI4-Lite port, the register writes are on wires with the names of APB4.
fn signals(hierarchy: &Hierarchy, scope: &Scope) -> ([Option<SignalRef>; PORTS.len()], bool) {
    let has_axi = signal(hierarchy, scope, "axi_wvalid_i").is_some();
    let find = |port: &str| {
        if has_axi && PORTS[REQUIRED_PORTS..].contains(&port) {
            inner_signal(hierarchy, scope, port.trim_end_matches("_i"))
        } else {
            signal(hierarchy, scope, port)
        }
    };
    let signals = PORTS.map(find);
    let bus = &signals[REQUIRED_PORTS..];
    (signals, (has_axi || bus.iter().any(Option::is_some)) && bus.contains(&None))
}

/// The signals of the outermost scope that has the block's ports.
fn find_ports(
    hierarchy: &Hierarchy,
    wanted: Option<&str>,
) -> Result<[Option<SignalRef>; PORTS.len()]> {
    let scopes = hierarchy.all_scopes().map(|it| &hierarchy[it]);
    let blocks: Vec<_> = scopes
        .map(|scope| (scope.full_name(hierarchy), signals(hierarchy, scope)))
        .filter(|(_, (signals, _))| signals[..REQUIRED_PORTS].iter().all(Option::is_some))
        .collect();
    let is_outermost = |name: &str| {
        let is_inside =
            |outer: &str| name.strip_prefix(outer).is_some_and(|it| it.starts_with('.'));
        !blocks.iter().any(|(outer, _)| is_inside(outer))
    };
    let is_wanted = |name: &str| wanted.map_or_else(|| is_outermost(name), |it| it == name);
    let chosen: Vec<_> = blocks.iter().filter(|(name, _)| is_wanted(name)).collect();
    let names = blocks.iter().map(|(name, _)| name).filter(|name| is_outermost(name));
    let remedy = format!(
        "give --scope, one of: {}",
        names.map(|it| quoted(it)).collect::<Vec<_>>().join(", ")
    );
    match (chosen.as_slice(), wanted) {
        ([(_, (signals, false))], _) => Ok(*signals),
        ([_], _) => Err(Error::new(
            "it does not show the register writes",
            format!(
                "dump {} of the top module, or with AXI4-Lite its wires of these names without _i",
                PORTS[REQUIRED_PORTS..].join(", ")
            ),
        )),
        _ if blocks.is_empty() => Err(Error::new(
            "no scope has the block's ports",
            format!("dump these signals of the top module: {}", PORTS[..REQUIRED_PORTS].join(", ")),
        )),
        ([], Some(wanted)) => Err(Error::new(format!("{} is not a block", quoted(wanted)), remedy)),
        _ => Err(Error::new("it has several blocks", remedy)),
    }
}

/// The value, unless a bit is neither 0 nor 1.
fn level(value: SignalValueRef) -> Option<Word> {
    let SignalValueRef::BitVec(bits) = value else { return None };
    bits.iter_msb_to_lsb().try_fold(0, |word: Word, bit| match bit.as_ascii() {
        '0' | 'l' => Some(word << 1),
        '1' | 'h' => Some(word << 1 | 1),
        _ => None,
    })
}

pub(super) fn read(
    file: &TraceFile,
    scope: Option<&str>,
    take: &mut dyn FnMut(Record) -> Result<()>,
) -> Result<Vec<Error>> {
    let damaged = |why: String| {
        let cause = format!("the waveform is damaged: {}", why.replace('\n', " ").escape_debug());
        Error::new(cause, "write it again, and let the simulator close it").in_file(file.name())
    };
    let mut sample = || {
        let options = LoadOptions { multi_thread: false, ..LoadOptions::default() };
        let mut waveform = wellen::stream::read(BufReader::new(plain_bytes(file)?), &options)
            .map_err(|error| damaged(error.to_string()))?;
        let ports =
            find_ports(waveform.hierarchy(), scope).map_err(|it| it.in_file(file.name()))?;
        let mut wanted: Vec<_> = ports.iter().flatten().copied().collect();
        wanted.sort();
        wanted.dedup();
        let mut streams = Streams::new(take);
        let (mut before, mut after, mut now) = (Pins::default(), Pins::default(), 0);
        let on_change = |time, signal, value: SignalValueRef| {
            if std::mem::replace(&mut now, time) != time {
                streams.step(&before, &after)?;
                before = after;
            }
            let pins = ports.iter().zip(&mut after).filter(|(port, _)| **port == Some(signal));
            pins.for_each(|(_, pin)| *pin = level(value));
            Ok(())
        };
        waveform.stream_changes(Filter::include_signals(&wanted), on_change).map_err(|error| {
            match error {
                StreamError::Wellen(error) => damaged(error.to_string()),
                StreamError::Callback(error) => error,
            }
        })?;
        streams.step(&before, &after)?;
        streams.finish().map(|()| Vec::new())
    };
    // The reader's crate panics on some damaged files. Its message would only mislead.
    silence_reader();
    catch_unwind(AssertUnwindSafe(&mut sample)).unwrap_or_else(|panic| {
        match READER_PANICKED.replace(false) {
            true => Err(damaged("it cannot be decoded".to_owned())),
            false => std::panic::resume_unwind(panic),
        }
    })
}

thread_local! {
    static READER_PANICKED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

fn silence_reader() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let file = panic.location().map_or("", |it| it.file());
            match ["wellen", "fst-reader"].iter().any(|name| file.contains(name)) {
                true => READER_PANICKED.set(true),
                false => usual(panic),
            }
        }));
    });
}

/// The file, or a plain copy of a VCD that has a byte-order mark, UTF-16 or lines that end in CR.
fn plain_bytes(file: &TraceFile) -> Result<File> {
    let failed = Error::reading(file.name());
    let (mut bytes, mut head) = (File::open(file.path()).map_err(&failed)?, Vec::new());
    (&bytes).take(4096).read_to_end(&mut head).map_err(&failed)?;
    let is_plain = head.contains(&b'\n') && head.iter().take(2).all(|byte| (1..128).contains(byte));
    if !is_fst(&head) && !is_plain {
        bytes = tempfile::tempfile().map_err(&failed)?;
        let (mut lines, mut copy) = (file.lines()?, BufWriter::new(&bytes));
        while lines.advance()? {
            writeln!(copy, "{}", lines.text).map_err(&failed)?;
        }
        copy.flush().map_err(&failed)?;
    }
    bytes.rewind().map_err(&failed)?;
    Ok(bytes)
}
