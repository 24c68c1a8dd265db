//! An eNB that sees only a PUCCH resource and two bits recovers the ACKs of channel selection.

use crate::engines::{FDD, run, select, tdd};

/// What an eNB makes of each resource, for b(0) b(1) = 00, 01, 10 and 11. The tables of TS 36.213
/// are read backwards; where several rows share a signal, only their common ACKs count.
type Decoder = &'static [&'static str];

const LEGACY: [Decoder; 3] = [
    &["- 10 00 -", "01 - 00 11"],
    &["- 100 000 101", "010 - 000 110", "001 000 011 111"],
    &["- 1001 0000 1000", "0000 0100 1100 1111", "0010 1010 0110 0000", "0001 0011 0101 0000"],
];
const TDD: [Decoder; 3] = [
    &["00 - - 10", "- 01 11 -"],
    &["000 - - 100", "- 010 110 -", "001 011 101 111"],
    &["0000 1001 1101 1000", "0111 0100 1100 1111", "0010 0110 1010 1110", "0001 0011 0101 1011"],
];
const FDD_CELLS: [Decoder; 3] = [
    &["00 - - 10", "01 - - 11"],
    &["000 010 100 110", "- 011 101 111", "000 - - 001"],
    &["0000 0100 1000 1100", "0110 0111 1110 1111", "1010 1011 1001 1101", "0001 0101 0010 0011"],
];
/// Tables 10.1.3.2-5 and 10.1.3.2-6: how many ACKs lead in each cell.
const LEADING: Decoder = &["00 12 32 10", "23 20 30 33", "01 21 11 31", "02 03 22 13"];

/// Every DCI starts at CCE 3, and names entry 1 of the secondary cell's lists.
const TWO_CODEWORDS: [&str; 4] = ["dynamic 3", "dynamic 4", "listed 1", "listed 5"];
const BY_PLACE: [&str; 4] = ["dynamic 3", "dynamic 25", "dynamic 47", "dynamic 69"];

/// One PDSCH: its cell, its k, its DAI and its number of codewords.
type Assignment = (u64, u64, u64, u32);

struct Case<'a> {
    settings: String,
    ul_subframe: u64,
    /// In the order of the states.
    assignments: &'a [Assignment],
    resources: &'a [&'a str],
    decoder: Decoder,
}

impl Case<'_> {
    /// The UE's states and what the eNB decodes, for every `stride`th way to receive the assignments.
    fn outcomes(&self, stride: usize) -> Vec<(String, String)> {
        let ways = |&(.., codewords): &Assignment| (1 << codewords) + 1;
        let count: u64 = self.assignments.iter().map(ways).product();
        let (mut rows, mut sent) = (Vec::new(), Vec::new());
        for (mut choice, frame) in (0..count).step_by(stride).zip(1020..) {
            let (time, mut states) = (10 * frame + self.ul_subframe, String::new());
            for assignment @ &(cell, k, dai, codewords) in self.assignments {
                let way = choice % ways(assignment);
                choice /= ways(assignment);
                let is_missed = way == 1 << codewords;
                states.extend(
                    (0..codewords).map(|it| {
                        if is_missed { 'D' } else { ['0', '1'][(way >> it) as usize % 2] }
                    }),
                );
                rows.extend((!is_missed).then(|| {
                    (time - k, format!("pdsch,{cell},{dai},{},{},3,1", way % 2, way / 2))
                }));
            }
            sent.push((time, states));
        }
        rows.sort();
        let lines: String = rows.iter().map(|(time, row)| format!("{time},{row}\n")).collect();
        let output =
            run(&self.settings, &format!("time,event,cell,dai,ack,ack2,n_cce,ari\n{lines}"));
        let signals = select(&output, "harq_ack", "time resource n_pucch b0 b1");
        let decode = |time: u64| {
            let signal = signals.iter().find_map(|it| it.strip_prefix(&format!("{time} ")))?;
            let (resource, symbol) = signal.split_at(signal.len() - 4);
            let index = self.resources.iter().position(|it| *it == resource).expect(signal);
            self.decoder[index]
                .split(' ')
                .nth(usize::from_str_radix(&symbol.replace(' ', ""), 2).unwrap())
        };
        // Silence means that nothing was decoded.
        let silence = "0"
            .repeat(self.decoder.iter().flat_map(|it| it.split(' ')).map(str::len).max().unwrap());
        sent.into_iter()
            .map(|(time, states)| (states, decode(time).unwrap_or(&silence).to_owned()))
            .collect()
    }

    fn assert_all_are_recovered(&self) {
        for (states, decoded) in self.outcomes(1) {
            let acks = states.replace('D', "0");
            // Table 10.1.3-4 has too few signals: three rows share each of these two.
            let expected = match acks.as_str() {
                "1110" | "1101" if self.decoder == LEGACY[2] => "1100",
                "1011" | "0111" if self.decoder == LEGACY[2] => "0011",
                acks => acks,
            };
            assert_eq!(decoded, expected, "{states} with {}", self.settings);
        }
    }
}

fn selecting(cells: &[String]) -> String {
    format!("[pucch]\nack_mode = 'channel_selection'\n{}", cells.concat())
}

#[test]
fn an_enb_recovers_the_acks_from_every_signal() {
    let windows: [(u64, &[Assignment]); 3] = [
        (1, &[(0, 7, 1, 1), (0, 6, 2, 1)]),
        (3, &[(0, 7, 2, 1), (0, 6, 3, 1), (0, 11, 1, 1)]),
        (2, &[(0, 8, 1, 1), (0, 7, 2, 1), (0, 4, 4, 1), (0, 6, 3, 1)]),
    ];
    for (mode, decoders) in [("multiplexing", LEGACY), ("channel_selection", TDD)] {
        for ((config, assignments), decoder) in windows.into_iter().zip(decoders) {
            let settings = format!("[pucch]\nack_mode = '{mode}'\n{}", tdd(config));
            Case { settings, ul_subframe: 2, assignments, resources: &BY_PLACE, decoder }
                .assert_all_are_recovered();
        }
    }

    // Two cells with one subframe each. One with two codewords comes first.
    let pairs: [(&[Assignment], &[&str]); 4] = [
        (&[(0, 4, 1, 1), (1, 4, 1, 1)], &["dynamic 3", "listed 1"]),
        (&[(0, 4, 1, 2), (1, 4, 1, 1)], &TWO_CODEWORDS),
        (&[(1, 4, 1, 2), (0, 4, 1, 1)], &["listed 1", "listed 5", "dynamic 3"]),
        (&[(0, 4, 1, 2), (1, 4, 1, 2)], &TWO_CODEWORDS),
    ];
    for (frame, decoders) in [(FDD.to_owned(), FDD_CELLS), (tdd(1), TDD)] {
        for (assignments, resources) in pairs {
            let codewords =
                [0, 1].map(|cell| assignments.iter().find(|it| it.0 == cell).unwrap().3);
            let settings = selecting(
                &codewords.map(|it| format!("{frame}dl_transmission_mode = {}\n", 2 * it)),
            );
            let decoder = decoders[codewords.iter().sum::<u32>() as usize - 2];
            Case { settings, ul_subframe: 3, assignments, resources, decoder }
                .assert_all_are_recovered();
        }
    }

    let assignments = &[(0, 7, 1, 1), (0, 6, 2, 1), (1, 7, 1, 1), (1, 6, 2, 1)];
    let resources = &["dynamic 3", "dynamic 25", "listed 1", "listed 5"];
    Case {
        settings: selecting(&[tdd(1), tdd(1)]),
        ul_subframe: 2,
        assignments,
        resources,
        decoder: TDD[2],
    }
    .assert_all_are_recovered();
}

#[test]
fn an_enb_recovers_how_many_acks_lead_in_each_of_two_cells() {
    let windows: [(u64, &[u64], [&str; 2], usize); 2] = [
        (3, &[11, 7, 6], ["dynamic 47", "dynamic 3"], 2),
        (2, &[8, 7, 6, 4], ["dynamic 3", "dynamic 25"], 13),
    ];
    for (config, delays, [first, second], stride) in windows {
        let of_cell = |cell| delays.iter().zip(1..).map(move |(&k, dai)| (cell, k, dai, 1));
        let assignments = &of_cell(0).chain(of_cell(1)).collect::<Vec<_>>();
        let (settings, resources) =
            (selecting(&[tdd(config), tdd(config)]), &[first, second, "listed 1", "listed 5"]);
        for (states, decoded) in
            (Case { settings, ul_subframe: 2, assignments, resources, decoder: LEADING })
                .outcomes(stride)
        {
            // With four subframes, 1 also stands for 4, so it needs the others to be DTX.
            let leading = |states: &str| match states.chars().take_while(|it| *it == '1').count() {
                4 => 1,
                1 if delays.len() == 4 && states != "1DDD" => 0,
                count => count,
            };
            let (primary, secondary) = states.split_at(delays.len());
            assert_eq!(decoded, format!("{}{}", leading(primary), leading(secondary)), "{states}");
        }
    }
}
