//! The functional coverage plan. Its points come from the model's declarations.

use harqgen_model::internal::{
    CASES, CHECKS, Case, Claim, Errors, Hardware, MACHINES, Record, Rule, SHARED_TABLES, TABLES,
    register_map, rules,
};
use harqgen_model::{
    Config, CyclicPrefix, DropReason, Duplex, FlushReason, Mac, RejectReason, Transmission, UlIndex,
};

use super::{async_grants, control};

/// FDD, after the seven TDD configurations.
pub(super) const FDD: u8 = 7;

/// Something that must be seen to happen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Bin {
    Cell(&'static str, u8, u8),
    Transition(&'static str, u8, u8),
    InFrame(Transmission, u8),
    AcrossWrap(Transmission, Duplex),
    ChainAcrossWrap(u8),
    InGap(Transmission),
    PhichInGap(Transmission),
    AtLimit(Transmission),
    WithRv(Transmission, u8),
    WithCsi(Transmission),
    Msg3(Transmission),
    Msg3InGap(Transmission),
    Msg3PhichInGap(Transmission),
    Limit(u8),
    Msg3Limit(u8),
    Index(UlIndex),
    InUpPts(Transmission, u8),
    Bundled(Transmission, u8),
    Allotted(Claim),
    OnSps(Transmission, bool),
    SecondPhich,
    ImplicitRelease(u8),
    Phich(CyclicPrefix, u8, u8),
    Rejected(RejectReason),
    Dropped(DropReason),
    Flushed(FlushReason),
    Error(&'static str),
    Read(u16),
    Written(u16),
    Reconfigured(usize),
    Case(Case),
    OnBlock(Transmission, u8, u8),
    WideCsi,
    Reset,
    Control(control::Cross),
    AsyncGrant(async_grants::Cross),
}

/// One point of the plan.
#[derive(Debug, Clone)]
pub struct Point {
    /// The table, machine or cross that it belongs to.
    pub group: String,
    /// Its name within the group.
    pub name: String,
    /// The rule that it exercises.
    pub rule: Rule,
    pub(super) bin: Bin,
}

impl Point {
    /// Its name among all points.
    pub fn id(&self) -> String {
        format!("{}: {}", self.group, self.name)
    }
}

fn frame_name(frame: u8) -> String {
    if frame == FDD { "fdd".to_owned() } else { format!("tdd {frame}") }
}

/// Every point that the sign-off must hit.
pub fn plan() -> Vec<Point> {
    let mut points = Vec::new();
    let mut add = |group: &str, name: String, rule, bin| {
        points.push(Point { group: group.to_owned(), name, rule, bin });
    };
    for table in TABLES {
        for (row, column, _) in table.filled() {
            let second = table.columns.map(|axis| format!(", {} {column}", axis.name));
            let name = format!("{} {row}{}", table.rows.name, second.unwrap_or_default());
            add(
                &format!("table {}", table.name),
                name,
                table.rule,
                Bin::Cell(table.name, row, column),
            );
        }
    }
    for machine in MACHINES {
        for (transition, index) in machine.transitions.iter().zip(0..) {
            for (state, from) in
                machine.states.iter().zip(0..).filter(|(_, it)| transition.leaves(usize::from(*it)))
            {
                let event = transition.event.map(|it| machine.events[usize::from(it)].name);
                let on = event.map(|name| format!(" on {name}")).unwrap_or_default();
                let name = format!("{}{on} from {}", transition.name, state.name);
                add(
                    &format!("machine {}", machine.name),
                    name,
                    transition.rule,
                    Bin::Transition(machine.name, index, from),
                );
            }
        }
    }
    add_transmission_crosses(&mut add);
    for &(case, doc, rule) in CASES {
        add("case", doc.to_owned(), rule, Bin::Case(case));
    }
    add_feature_crosses(&mut add);
    control::add_crosses(&mut add);
    async_grants::add_crosses(&mut add);
    add_other_crosses(&mut add);
    points
}

fn add_transmission_crosses(add: &mut impl FnMut(&str, String, Rule, Bin)) {
    for &tx in Transmission::ALL {
        for frame in 0..=FDD {
            add(
                "kind in each frame structure",
                format!("{tx}, {}", frame_name(frame)),
                rules::FRAME,
                Bin::InFrame(tx, frame),
            );
        }
        for duplex in [Duplex::Fdd, Duplex::Tdd] {
            add(
                "kind across the SFN wrap",
                format!("{tx}, {duplex}"),
                rules::NUMBERING,
                Bin::AcrossWrap(tx, duplex),
            );
        }
        add("kind in a gap", tx.to_string(), rules::GAP_PATTERN, Bin::InGap(tx));
        add("kind at the limit", tx.to_string(), rules::LIMIT, Bin::AtLimit(tx));
        if tx != Transmission::NonAdaptive {
            add("kind with CSI", tx.to_string(), rules::CSI_ONLY, Bin::WithCsi(tx));
        }
        if tx == Transmission::CsiOnly {
            continue;
        }
        add(
            "kind with its PHICH in a gap",
            tx.to_string(),
            rules::GAP_PATTERN,
            Bin::PhichInGap(tx),
        );
        add("Msg3", tx.to_string(), rules::MSG3_TIMING, Bin::Msg3(tx));
        add("Msg3", format!("{tx} in a gap"), rules::GAP, Bin::Msg3InGap(tx));
        add("Msg3", format!("{tx} with its PHICH in a gap"), rules::GAP, Bin::Msg3PhichInGap(tx));
        for rv in 0..if tx == Transmission::New { 1 } else { 4 } {
            add(
                "kind with each RV",
                format!("{tx}, RV {rv}"),
                rules::RV_FROM_MCS,
                Bin::WithRv(tx, rv),
            );
        }
    }
    for frame in 0..=FDD {
        add(
            "retransmission across the SFN wrap",
            frame_name(frame),
            rules::NUMBERING,
            Bin::ChainAcrossWrap(frame),
        );
    }
}

fn add_feature_crosses(add: &mut impl FnMut(&str, String, Rule, Bin)) {
    for tx in [Transmission::New, Transmission::Adaptive, Transmission::NonAdaptive] {
        for frame in 0..FDD {
            add(
                "kind in UpPTS",
                format!("{tx}, {}", frame_name(frame)),
                rules::UPPTS_TIMING,
                Bin::InUpPts(tx, frame),
            );
        }
        for frame in [0, 1, 2, 3, 6, FDD] {
            add(
                "kind in a bundle",
                format!("{tx}, {}", frame_name(frame)),
                rules::BUNDLE,
                Bin::Bundled(tx, frame),
            );
        }
        for (bundled, how) in [(false, "single"), (true, "bundled")] {
            add(
                "kind of an SPS PDU",
                format!("{tx}, {how}"),
                rules::SPS_GRANT,
                Bin::OnSps(tx, bundled),
            );
        }
    }
    for &tx in Transmission::ALL {
        for (cell, tb) in (0..Config::MOST_CELLS as u8).flat_map(|cell| [(cell, 0), (cell, 1)]) {
            let name = format!("{tx}, cell {cell}, block {tb}");
            add("kind on each block", name, rules::TWO_BLOCKS, Bin::OnBlock(tx, cell, tb));
        }
    }
    add("kind with CSI", "csi_only, for several cells".to_owned(), rules::CSI_ONLY, Bin::WideCsi);
    for count in [2, 3, 4, 8] {
        add(
            "implicit release",
            format!("after {count}"),
            rules::SPS_RELEASE,
            Bin::ImplicitRelease(count),
        );
    }
    for &claim in Claim::ALL {
        add(
            "best claim to a bundle's grant",
            claim.to_string(),
            rules::BUNDLE_TIMING,
            Bin::Allotted(claim),
        );
    }
    add("PHICH resource", "two in one subframe".to_owned(), rules::UPPTS_TIMING, Bin::SecondPhich);
}

fn add_other_crosses(add: &mut impl FnMut(&str, String, Rule, Bin)) {
    for (field, bin) in Mac::LAYOUT.fields.iter().zip([Bin::Limit, Bin::Msg3Limit]) {
        for limit in (0..32).filter(|&limit| field.domain.contains(u32::from(limit))) {
            add(
                "last occasion of each limit",
                format!("{} {limit}", field.name),
                rules::LIMIT,
                bin(limit),
            );
        }
    }
    for &index in &UlIndex::ALL[1..] {
        add("UL index", index.to_string(), rules::UL_INDEX, Bin::Index(index));
    }
    for &cp in CyclicPrefix::ALL {
        let sequences = if cp == CyclicPrefix::Normal { 8 } else { 4 };
        for (set, n_seq) in (0..2).flat_map(|set| (0..sequences).map(move |n_seq| (set, n_seq))) {
            let name = format!("{cp}, I_PHICH {set}, sequence {n_seq}");
            add("PHICH resource", name, rules::PHICH_RESOURCE, Bin::Phich(cp, set, n_seq));
        }
    }
    for &(reason, rule) in CHECKS {
        add("rejection", reason.to_string(), rule, Bin::Rejected(reason));
    }
    for &reason in DropReason::ALL {
        add("dropped", reason.to_string(), rules::GRANT_CONFLICT, Bin::Dropped(reason));
    }
    for &reason in FlushReason::ALL {
        add("flush", reason.to_string(), rules::LIMIT, Bin::Flushed(reason));
    }
    for field in Errors::LAYOUT.fields {
        add("error", field.name.to_owned(), rules::INTERFACE, Bin::Error(field.name));
    }
    for (address, register, _) in register_map(Hardware::largest()) {
        let name = format!("{} at {address:#x}", register.name);
        add("register", format!("read {name}"), rules::INTERFACE, Bin::Read(address));
        add("register", format!("write {name}"), rules::INTERFACE, Bin::Written(address));
    }
    for (table, layout) in Config::LAYOUTS.iter().enumerate() {
        let cell = table.checked_sub(SHARED_TABLES).map(|cell| format!(" {cell}"));
        let name = format!("new {}{}", layout.name, cell.unwrap_or_default());
        add("with work outstanding", name, rules::INTERFACE, Bin::Reconfigured(table));
    }
    add("with work outstanding", "reset".to_owned(), rules::INTERFACE, Bin::Reset);
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    /// Points of one name would count as one, and either could stand in for the other.
    #[test]
    fn no_two_points_share_a_name() {
        let mut names = BTreeSet::new();
        for point in super::plan() {
            assert!(names.insert(point.id()), "{}", point.id());
        }
    }
}
