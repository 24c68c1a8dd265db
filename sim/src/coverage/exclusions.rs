//! The lines and bits of the RTL that no stimulus can cover, each with its reason.
//!
//! A point is excluded only if it was in fact missed, and the report lists every one.

use harqgen_model::internal::{
    Errors, Field, Hardware, KIND, Layout, REGISTERS, Record, Register, TABLES, Word, debug_words,
};
use harqgen_model::{Config, Output};

const BLOCK_HEAD: &str = "Verilator counts the head of a combinational block, and of a loop in it, \
    only at start-up, before counting begins. Its branches are points of their own.";
const ILLEGAL_STATE: &str = "Recovery from an illegal state. The assertions that end in \
    state_is_legal prove that there is none.";
const FULL_ROM: &str = "The default arm of a ROM that has an arm for every legal key.";
const FULL_TABLE: &str = "The default arm of a table of channel selection, which has a row for every \
    set of states that is reported.";
const ALWAYS_GRANTED: &str = "The entity's arm for an occasion without a grant, in a block that has \
    only LTE-M and NB-IoT. Only synchronous HARQ has such occasions.";
const CONSTANT: &str = "A constant: a setting of a fixed block, or pready_o.";
const SPARE: &str = "A spare bit of a word or register, which is always 0.";
const UNUSED_CODE: &str = "A bit that is the same in every value that its field can have here, \
    such as the top bit of a reason.";

const PRIMARY: &str = "The primary cell is always enabled and active, has an uplink and schedules \
    itself.";

const OF_THE_PRIMARY_CELL: [&str; 3] = ["primary.enabled", "primary.uplink", "primary.activated"];

/// Why the line point `name` cannot be covered, if it cannot.
pub fn line_exclusion(name: &str) -> Option<&'static str> {
    let (module, text) = name.split_once(": ")?;
    let text = text.rsplit_once(" / ").map_or(text, |(_, text)| text);
    let table = TABLES.iter().find(|table| module.strip_suffix("_rom") == Some(table.rom_name()));
    if text.ends_with("(block)")
        && ["always_comb", "function", "for (int"].iter().any(|head| text.starts_with(head))
    {
        Some(BLOCK_HEAD)
    } else if !text.starts_with("default:") {
        None
    } else if module == "selection_rules" {
        Some(FULL_TABLE)
    } else if module == "entity_rules" && name.contains("GRANT_PRECONFIGURED / ") {
        Some(ALWAYS_GRANTED)
    } else if module.ends_with("_fsm") {
        Some(ILLEGAL_STATE)
    } else {
        table.filter(|table| table.is_full() || table.is_bitmap()).map(|_| FULL_ROM)
    }
}

/// Which bits of a signal belong to a field, and which of those can change.
#[derive(Clone, Copy, Default)]
struct Bits {
    declared: Word,
    varying: Word,
}

impl Bits {
    fn of_field(layout: &Layout, field: &Field) -> Self {
        // Every bit of a wide field varies, and trying its codes would take long.
        if field.width > 8 {
            return Self { declared: field.mask(), varying: field.mask() };
        }
        let count = match (layout.name, field.name) {
            (_, "process") => Hardware::largest().processes() as u32,
            _ => 1 << field.width,
        };
        let codes = || (0..count).filter(|&code| field.domain.contains(code));
        let varying =
            codes().fold(0, |any, it| any | it) ^ codes().fold(u32::MAX, |all, it| all & it);
        Self { declared: field.mask(), varying: Word::from(varying) << field.lsb }
    }

    fn of_layout(layout: &Layout) -> Self {
        Self::union(layout.fields.iter().map(|field| Self::of_field(layout, field)))
    }

    fn of_register(register: &Register) -> Self {
        let mask = register.mask(Hardware::largest()).into();
        Self { declared: mask, varying: mask }
    }

    fn union(parts: impl IntoIterator<Item = Self>) -> Self {
        let add = |all: Self, it: Self| Self {
            declared: all.declared | it.declared,
            varying: all.varying | it.varying,
        };
        parts.into_iter().fold(Self::default(), add)
    }

    fn map(self, shift: impl Fn(Word) -> Word) -> Self {
        Self { declared: shift(self.declared), varying: shift(self.varying) }
    }
}

/// The half of a debug word that `signal` of the debug port shows.
fn shown_by(signal: &str) -> Option<Layout> {
    let name = signal.trim_end_matches(['0', '1']);
    debug_words(Hardware::largest()).flat_map(|word| word.halves()).find(|it| it.name == name)
}

/// The bits of `signal`, if it carries a declared word or field.
fn bits_of(module: &str, signal: &str) -> Option<Bits> {
    if module == "debug"
        && let Some(layout) = shown_by(signal)
    {
        return Some(Bits::of_layout(&layout));
    }
    let mut tables = TABLES.iter().filter(|it| module.strip_suffix("_rom") == Some(it.rom_name()));
    if let Some(table) = tables.find(|it| signal.strip_suffix("_o") == Some(it.output_name())) {
        // An empty cell reads 0.
        let empty = (!table.is_full()).then_some(0);
        let values = || table.filled().map(|(.., value)| Word::from(value)).chain(empty);
        let varying =
            values().fold(0, |any, it| any | it) ^ values().fold(Word::MAX, |all, it| all & it);
        return Some(Bits { declared: Word::MAX, varying });
    }
    let any_of =
        |layouts: &mut dyn Iterator<Item = &Layout>| Bits::union(layouts.map(Bits::of_layout));
    let kinds = |varying| Bits { declared: KIND.mask(), varying };
    let signal = match signal.trim_end_matches("_i").trim_end_matches("_o") {
        "out_data" => {
            let codes = Output::LAYOUTS.len().next_power_of_two() as Word - 1;
            return Some(Bits::union([any_of(&mut Output::LAYOUTS.iter()), kinds(codes)]));
        }
        "dbg_data" => {
            let halves = debug_words(Hardware::largest())
                .flat_map(|word| word.halves().into_iter().zip([0, 64]));
            return Some(Bits::union(
                halves.map(|(it, shift)| Bits::of_layout(&it).map(|bits| bits << shift)),
            ));
        }
        "prdata" => return Some(Bits::union(REGISTERS.iter().map(Bits::of_register))),
        read if read.ends_with("_read") => {
            let table = read.trim_end_matches("_read");
            let is_own = |it: &&Register| match table {
                "own" | "cells" | "pcell" => it.is_per_cell(),
                _ => it.layout.name == table,
            };
            return Some(Bits::union(REGISTERS.iter().filter(is_own).map(Bits::of_register)));
        }
        "held_word" | "held_upper_q" | "held_lower_q" if module == "encoder" => "pusch_word",
        "early_reason_q" => "rejected_reason",
        "actions.veto_reason"
        | "veto_reason"
        | "uci_drop_reason"
        | "async_drop_reason"
        | "job_tti_reason"
        | "job_drop_reason"
        | "stti_drop_reason" => "dropped_reason",
        "error" => return Some(Bits::of_layout(&Errors::LAYOUT)),
        // The wires that feed the fields of output words.
        "drop_reason" => "dropped_reason",
        "reject_reason" => "rejected_reason",
        "pdu_tx_kind" => "pusch_tx",
        ports if ports.ends_with("ul_ports") => "cell_ul_ports",
        other => other,
    };
    if let Some(register) =
        REGISTERS.iter().find(|it| signal.strip_suffix("_value") == Some(it.name))
    {
        return Some(Bits::of_register(register));
    }
    Output::LAYOUTS.iter().chain(Config::LAYOUTS).find_map(|layout| {
        match signal.strip_prefix(layout.name)?.strip_prefix('_')? {
            "word" => Some(Bits::union([Bits::of_layout(layout), kinds(0)])),
            name => {
                layout.field(name).map(|it| Bits::of_field(layout, it).map(|bits| bits >> it.lsb))
            }
        }
    })
}

/// Why the bit `name` cannot toggle, if it cannot.
pub fn toggle_exclusion(name: &str) -> Option<&'static str> {
    let (module, bit_name) = name.split_once(": ")?;
    let (signal, bit) =
        bit_name.strip_suffix(']').and_then(|it| it.split_once('[')).unwrap_or((bit_name, "0"));
    if module == "settings" || signal == "pready_o" {
        return Some(CONSTANT);
    }
    let bare = signal.trim_end_matches("_i").trim_end_matches("_o");
    if OF_THE_PRIMARY_CELL.contains(&bare)
        || matches!((bare, bit), ("cells_active" | "cells_present", "0"))
    {
        return Some(PRIMARY);
    }
    // This vector has a word for each cell.
    let bit = bit.parse::<u32>().ok()? % if bare == "cells_read" { u32::BITS } else { u32::MAX };
    let (bits, mask) = (bits_of(module, signal)?, Word::checked_shl(1, bit)?);
    if bits.declared & mask == 0 {
        Some(SPARE)
    } else {
        (bits.varying & mask == 0).then_some(UNUSED_CODE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_could_be_covered_is_never_excluded() {
        for bit in [
            "top: out_data_o[16]",
            "encoder: pusch_tx[1]",
            "top: reject_reason[3]",
            "process: buffer_q.tx_nb[4]",
            "laa_trigger: held_grant_o[0]",
            "debug: job[0]",
            "cell_select: chosen.enabled",
            "registers: mac_read_i[4]",
            "cell_select: own_q.ul_ports[1]",
            "grant_delay_rom: delay_o[0]",
            "async_dispatch: async_drop_reason_o[4]",
        ] {
            assert_eq!(toggle_exclusion(bit), None, "{bit}");
        }
        for line in [
            "grant_delay_rom: default: delay_o = 3'd0; (case)",
            "process: if (start) begin (if)",
            "stti_codebook: if (source_q[index]) begin (if)",
        ] {
            assert_eq!(line_exclusion(line), None, "{line}");
        }
    }

    #[test]
    fn spare_bits_and_unused_codes_are_told_apart() {
        assert_eq!(toggle_exclusion("top: out_data_o[127]"), Some(SPARE));
        assert_eq!(toggle_exclusion("registers: mac_read_i[5]"), Some(SPARE));
        assert_eq!(toggle_exclusion("encoder: dropped_reason[7]"), Some(UNUSED_CODE));
        for signal in ["timing", "job", "wait1", "skips"] {
            assert_eq!(toggle_exclusion(&format!("debug: {signal}[63]")), Some(SPARE), "{signal}");
        }
    }
}
