//! Which DCI is legal where, and what a DCI 4 says of layers and precoding.

use std::collections::HashMap;

use harqgen_model::{ControlChannel, Dci, Rnti, SearchSpace};

use crate::engines::{FDD, number, run, select};

/// TS 36.213, a line for each row: table, RNTIs, channels, modes, formats and search spaces.
const TABLES: &str = "
8-3  c         pdcch  1,2 0             common,ue
8-3  c         pdcch  1   0A,0B,0C,7-0A ue
8-3  c         pdcch  2   0A,0B,0C,4,4A,4B,7-0B ue
8-3A c         epdcch 1   0,0A,0B,0C    ue
8-3A c         epdcch 2   0,0A,0B,0C,4,4A,4B ue
8-3B c         mpdcch 1   6-0A          type0,ue
8-3B c         mpdcch 1   6-0B          ue
8-3C c         spdcch 1   7-0A          ue
8-3C c         spdcch 2   7-0B          ue
8-4  c         pdcch  1,2 1A            common,ue
8-4A c         epdcch 1,2 1A            ue
8-4B c         mpdcch 1,2 6-1A          type0,ue
8-4B c         mpdcch 1,2 6-1B          ue
8-5  sps,sps_v pdcch  1,2 0             common,ue
8-5  sps,sps_v pdcch  1   7-0A          ue
8-5  sps,sps_v pdcch  2   7-0B          ue
8-5A sps,sps_v epdcch 1,2 0             ue
8-5B sps       mpdcch 1   6-0A          type0,ue
8-5C sps       spdcch 1   7-0A          ue
8-5C sps       spdcch 2   7-0B          ue
8-6  tc        pdcch  1,2 0             common
8-6A tc        mpdcch 1,2 6-0A,6-0B     type2
8-6A c         mpdcch 1   6-0A,6-0B     type2
8-7  tpc_pucch pdcch  1,2 3,3A          common
8-7A tpc_pucch mpdcch 1,2 3,3A          type0
8-8  tpc_pusch pdcch  1,2 3,3A          common
8-8A tpc_pusch mpdcch 1,2 3,3A          type0
8-8B srs_tpc   pdcch  1,2 3B            common
8-9  aul       pdcch,epdcch 1,2 0A      ue
8-9  aul       pdcch,epdcch 2   4A      ue
8-10 pur       mpdcch 1   6-0A,6-0B     ue
16.5.1-2 c     npdcch 1   N0            ue
16.5.1-3 c     npdcch 1   N1            ue
16.5.1-4 c,tc  npdcch 1   N0            type2
16.5.1-5 sps   npdcch 1   N0            ue
16.5.1-6 pur   npdcch 1   N0            ue";

fn is_in_tables(combination: &[String]) -> bool {
    TABLES.trim().lines().any(|line| {
        let cells = line.split_whitespace().skip(1);
        cells.zip(combination).all(|(cell, value)| cell.split(',').any(|it| it == value))
    })
}

#[test]
fn exactly_the_combinations_of_tables_8_3_to_8_10_are_legal() {
    for mode in [1, 2] {
        let mut combinations = Vec::new();
        for (rnti, dci) in
            Rnti::ALL.iter().flat_map(|rnti| Dci::ALL.iter().map(move |dci| (rnti, dci)))
        {
            for (control, space) in ControlChannel::ALL
                .iter()
                .flat_map(|it| SearchSpace::ALL.iter().map(move |space| (it, space)))
            {
                combinations.push([
                    rnti.to_string(),
                    control.to_string(),
                    mode.to_string(),
                    dci.to_string(),
                    space.to_string(),
                ]);
            }
        }
        let row = |(time, [rnti, control, _, dci, space]): (usize, &[String; 5])| {
            format!("{time},grant,{rnti},{control},{dci},{space}\n")
        };
        let rows: String = combinations.iter().enumerate().map(row).collect();
        let settings = format!(
            "{FDD}ul_transmission_mode = {mode}\n[mac]\nmax_harq_tx = 1\n[sps]\ninterval = 640"
        );
        let output = run(&settings, &format!("time,event,rnti,control,dci,space\n{rows}"));
        let by_time = |event| -> HashMap<_, _> {
            output
                .iter()
                .filter(|row| row["event"] == event)
                .map(|row| (number(row, "time"), row))
                .collect()
        };
        let (refusals, sent) = (by_time("rejected"), by_time("pusch"));
        for (combination, time) in combinations.iter().zip(0..) {
            let (reason, [rnti, .., dci, _]) =
                (refusals.get(&time).map(|row| row["reason"].as_str()), combination);
            assert_eq!(reason != Some("illegal_dci"), is_in_tables(combination), "{combination:?}");
            if reason.is_none() && ["0", "4"].contains(&dci.as_str()) {
                let scheme = if dci == "4" { "spatial" } else { "single_port" };
                let pusch = sent[&(time + 4)];
                assert_eq!([&pusch["rnti"], &pusch["scheme"]], [rnti, scheme], "{combination:?}");
            }
        }
    }
}

/// TS 36.212 Tables 5.3.3.1.8-2 and 5.3.3.1.8-3: the layers of each block, and the TPMI.
fn meaning(ports: u8, blocks: usize, field: u8) -> Option<(&'static [u8], u8)> {
    match (ports, blocks, field) {
        (2, 1, 0..=5) | (4, 1, 0..=23) => Some((&[1], field)),
        (4, 1, 24..=39) => Some((&[2], field - 24)),
        (2, 2, 0) | (4, 2, 0..=15) => Some((&[1, 1], field)),
        (4, 2, 16..=27) => Some((&[1, 2], field - 16)),
        (4, 2, 28) => Some((&[2, 2], 0)),
        _ => None,
    }
}

#[test]
fn every_precoding_field_gives_its_layers_and_codebook_index() {
    for (ports, blocks) in [(2, 1), (2, 2), (4, 1), (4, 2)] {
        let settings =
            format!("{FDD}ul_transmission_mode = 2\nul_ports = {ports}\n[mac]\nmax_harq_tx = 3");
        for field in 0..64 {
            // All is resent at 12. Then the first of two blocks is acknowledged.
            let grants: String =
                (0..blocks).map(|tb| format!("0,grant,4,{tb},{field},\n")).collect();
            let ack = if blocks == 2 { "16,phich,,0,,1\n" } else { "" };
            let output = run(&settings, &format!("time,event,dci,tb,precoding,ack\n{grants}{ack}"));
            let Some((layers, tpmi)) = meaning(ports, blocks, field) else {
                assert_eq!(select(&output, "rejected", "reason")[0], "reserved_precoding");
                continue;
            };
            let (rank, last) = (layers.iter().sum::<u8>(), layers[blocks - 1]);
            let whole = |time| {
                layers
                    .iter()
                    .enumerate()
                    .map(move |(tb, it)| format!("{time} {tb} {it} {rank} {tpmi}"))
            };
            let third =
                format!("20 {} {last} {last} {}", blocks - 1, if blocks == 2 { 0 } else { tpmi });
            let expected: Vec<_> = whole(4).chain(whole(12)).chain([third]).collect();
            assert_eq!(
                select(&output, "pusch", "time tb layers rank precoder"),
                expected,
                "{ports} ports"
            );
        }
    }
}
