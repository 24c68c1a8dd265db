//! The state by name, with the names that co-simulation gives in a mismatch.

use harqgen_codegen::Error;
use harqgen_codegen::internal::{Result, quoted, suggestion};
use harqgen_model::internal::{Block, Errors, Hardware, Layout, Record, Word, debug_words};

const HALF_BITS: u32 = Word::BITS / 2;

/// Each group of fields: the start of their names, where they lie, and their bits.
fn groups(block: &Block, hardware: Hardware) -> impl Iterator<Item = (String, Layout, Word)> {
    let halves = debug_words(hardware).flat_map(move |word| {
        let bits = block.debug_word(word);
        let halves = word.halves().into_iter().zip([bits, bits >> HALF_BITS]);
        halves.map(move |(layout, half)| (format!("{word}{}", layout.name), layout, half))
    });
    std::iter::once(("error".to_owned(), Errors::LAYOUT, block.errors().pack()))
        .chain(halves.filter(|(_, layout, _)| !layout.fields.is_empty()))
}

pub fn read(block: &Block, hardware: Hardware, name: &str) -> Result<u32> {
    match name {
        "irq" => return Ok(block.interrupt().into()),
        "outstanding" => return Ok(block.ue().is_busy().into()),
        _ => {}
    }
    let unknown = |remedy| Error::new(format!("this block has no state {}", quoted(name)), remedy);
    let (owner, field) = name.rsplit_once('.').unwrap_or((name, ""));
    let Some((_, layout, bits)) = groups(block, hardware).find(|(it, ..)| it == owner) else {
        let examples = "irq, error.overrun, timing.now or cell[0].tb[0].process[0].buffer.tx_nb";
        return Err(unknown(format!("give a name such as {examples}")));
    };
    let found = layout.field(field).map(|field| field.read(bits));
    found.ok_or_else(|| unknown(suggestion(field, layout.fields.iter().map(|it| it.name))))
}
